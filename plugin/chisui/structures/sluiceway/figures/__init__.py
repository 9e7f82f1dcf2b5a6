"""The figures and tables of a sluiceway's report and summary sheet."""
