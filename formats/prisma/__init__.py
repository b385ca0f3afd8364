"""The JSON snapshots of Eurex's margin system Prisma."""
