"""The worksheets of the workbook that Gradeline replaces: WVENG-93, 430 C and General Information."""
