"""Members' margin figures from files: a Prisma folder, FIXML `MgnReqmtRpt`, or a plain table."""
