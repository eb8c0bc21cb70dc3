"""What stands behind slcp_xl.udfs: declarations, Excel's cells in and out, and the examples."""
