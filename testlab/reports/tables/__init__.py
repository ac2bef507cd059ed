"""Results -> plain, worded tables in the reader's units. The workbook and the PDF lay them out."""
