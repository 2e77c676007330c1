"""Spreadsheets: reading them as people save them, writing them safely, and the whole problem as a workbook."""
