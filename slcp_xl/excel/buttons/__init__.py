"""The ribbon's buttons, which read and write the open workbook through xlwings."""
