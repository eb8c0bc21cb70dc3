' Gives the function wizard its help. Excel refuses that until a workbook is showing, and loads
' add-ins before any is, so each activation tries again until it has worked.
Option Explicit

Private WithEvents Host As Application

Private Sub Workbook_Open()
    If Not Described() Then Set Host = Application
End Sub

Private Sub Host_WorkbookActivate(ByVal Wb As Workbook)
    If Described() Then Set Host = Nothing
End Sub

Private Function Described() As Boolean
    On Error GoTo Refused
    SlcpDescribeFormulas
    Described = True
Refused:
    ThisWorkbook.Saved = True
End Function
