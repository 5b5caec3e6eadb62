"""Drawing laid-out sheets as an .xlsx file, and merging them into another workbook."""
