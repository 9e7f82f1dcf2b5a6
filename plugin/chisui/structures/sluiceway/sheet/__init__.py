"""The views of a general arrangement, recognised one by one."""
