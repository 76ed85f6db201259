"""Many recordings, and one workbook for the group."""
