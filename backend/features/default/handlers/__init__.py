"""The commands on the default fund, on declared defaults, and on members' cases."""
