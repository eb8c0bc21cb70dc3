' Hands a press of a button to buttons/ribbon.py, which does the work and shows the messages.
Option Explicit

Public Sub SlcpOnAction(ByVal control As IRibbonControl)
    SlcpPress control.Tag
End Sub

Public Sub SlcpPress(ByVal action As String)
    Dim bookName As String
    If Not ActiveWorkbook Is Nothing Then bookName = ActiveWorkbook.Name
    On Error GoTo Failed
#If Mac Then
    Call AppleScriptTask("slcp-xl.applescript", "press", _
        SlcpInterpreter() & vbLf & action & vbLf & bookName)
    Exit Sub
Failed:
#Else
    Dim calculationMode As Long, eventsOn As Boolean
    eventsOn = Application.EnableEvents
    If bookName <> "" Then calculationMode = Application.Calculation
    ' Without alerts, Excel does not complain that it is waiting for another application.
    Application.DisplayAlerts = False
    XLPy.CallUDF "slcp_xl.excel.buttons.ribbon", "pressed", Array(action, bookName), ThisWorkbook
    Application.DisplayAlerts = True
    Exit Sub
Failed:
    ' Python restores these itself, unless it died half-way.
    Application.DisplayAlerts = True
    Application.ScreenUpdating = True
    Application.EnableEvents = eventsOn
    If calculationMode <> 0 Then Application.Calculation = calculationMode
#End If
    MsgBox SlcpFailure(Err.Description), vbExclamation, "SLCP"
End Sub
