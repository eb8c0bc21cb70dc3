' What xlwings cannot do to a sheet, or cannot do alike on Windows and macOS.
' Python calls these through buttons/macros.py.
Option Explicit
Option Private Module

Private Const FEW As Long = 50

' The area without a long empty tail, such as a whole column has. UsedRange would count cells
' that are only formatted, and End and Find would skip filtered rows.
Public Function SlcpFilledPart(ByVal area As Range) As Range
    Dim rowCount As Long, columnCount As Long
    rowCount = FilledLength(area, area.Rows.Count, True)
    columnCount = FilledLength(area, area.Columns.Count, False)
    Set SlcpFilledPart = area.Resize(rowCount, columnCount)
End Function

' Never cuts to a single row or column, which a formula would repeat along its other arguments.
Private Function FilledLength(ByVal area As Range, ByVal length As Long, _
                              ByVal down As Boolean) As Long
    Dim least As Long, most As Long, middle As Long, tail As Range
    least = IIf(length > FEW, 2, length)
    most = length
    Do While least < most
        middle = (least + most) \ 2
        If down Then
            Set tail = area.Rows(middle + 1).Resize(most - middle)
        Else
            Set tail = area.Columns(middle + 1).Resize(, most - middle)
        End If
        If Application.WorksheetFunction.CountA(tail) = 0 Then
            most = middle
        Else
            least = middle + 1
        End If
    Loop
    FilledLength = least
End Function

Public Function SlcpFilledAddress(ByVal bookName As String, ByVal sheetName As String) As String
    SlcpFilledAddress = SlcpFilledPart(Workbooks(bookName).Worksheets(sheetName).UsedRange).Address
End Function

' The cells that xlwings misreads: it rounds currency, and on macOS gives an error as a blank.
' Each is "row,column,value;" with the area's corner as 0,0 and an error as "#" and its number.
Public Function SlcpMisreadCells(ByVal bookName As String, ByVal sheetName As String, _
                                 ByVal address As String) As String
    Dim area As Range, values As Variant, exact As Variant
    Dim r As Long, c As Long, truth As String, byRow() As String
    Set area = Workbooks(bookName).Worksheets(sheetName).Range(address)
    If area.CountLarge = 1 Then Set area = area.Resize(1, 2) ' so that Value is an array
    values = area.Value
    exact = area.Value2
    ReDim byRow(1 To UBound(values, 1))
    For r = 1 To UBound(values, 1)
        For c = 1 To UBound(values, 2)
            Select Case VarType(values(r, c))
                Case vbError: truth = "#" & CLng(values(r, c))
                Case vbCurrency: truth = Str$(exact(r, c))
                Case Else: truth = ""
            End Select
            If truth <> "" Then byRow(r) = byRow(r) & (r - 1) & "," & (c - 1) & "," & truth & ";"
        Next c
    Next r
    SlcpMisreadCells = Join(byRow, "")
End Function

Public Function SlcpIsFiltered(ByVal bookName As String, ByVal sheetName As String) As Boolean
    Dim table As ListObject
    With Workbooks(bookName).Worksheets(sheetName)
        SlcpIsFiltered = .FilterMode
        For Each table In .ListObjects
            If table.ShowAutoFilter Then
                If table.AutoFilter.FilterMode Then SlcpIsFiltered = True
            End If
        Next table
    End With
End Function

' Empties the cells but does not delete them, so that formulas which refer to them live on.
Public Sub SlcpClearCells(ByVal bookName As String, ByVal sheetName As String)
    With Workbooks(bookName).Worksheets(sheetName)
        .Cells.UnMerge ' first, as it fails on a protected sheet before anything has changed
        .AutoFilterMode = False
        Do While .ListObjects.Count > 0
            .ListObjects(1).Unlist
        Loop
        .UsedRange.EntireRow.Hidden = False
        .UsedRange.EntireRow.UseStandardHeight = True
        .Cells.Clear
    End With
End Sub

Public Sub SlcpCopyCells(ByVal bookName As String, ByVal fromName As String, ByVal toName As String)
    With Workbooks(bookName)
        .Worksheets(fromName).Cells.Copy .Worksheets(toName).Range("A1")
    End With
End Sub

' xlwings' own way fails where another Excel is in front. Select also ungroups the sheets, each
' of which would otherwise gain a neighbour when one is added.
Public Sub SlcpShow(ByVal bookName As String, ByVal sheetName As String)
    Workbooks(bookName).Activate
    Workbooks(bookName).Sheets(sheetName).Select
End Sub

Public Sub SlcpFreeze(ByVal bookName As String, ByVal sheetName As String, _
                      ByVal rowCount As Long, ByVal columnCount As Long)
    SlcpShow bookName, sheetName
    With ActiveWindow
        .View = xlNormalView ' Page Layout view cannot freeze
        .FreezePanes = False
        .Split = False
        .ScrollRow = 1
        .ScrollColumn = 1
        .SplitRow = rowCount
        .SplitColumn = columnCount
        .FreezePanes = (rowCount + columnCount > 0)
    End With
End Sub

' titleRows is "" or like "$4:$4", and breakRows like "40,81".
Public Sub SlcpSetUpPrint(ByVal bookName As String, ByVal sheetName As String, _
                          ByVal titleRows As String, ByVal breakRows As String)
    Dim breakRow As Variant
    On Error Resume Next ' Excel refuses all of this where no printer is installed
    With Workbooks(bookName).Worksheets(sheetName)
        .ResetAllPageBreaks
        .PageSetup.Orientation = xlLandscape
        .PageSetup.Zoom = False
        .PageSetup.FitToPagesWide = 1
        .PageSetup.FitToPagesTall = False
        .PageSetup.PrintTitleRows = titleRows
        For Each breakRow In Split(breakRows, ",")
            .HPageBreaks.Add .Rows(CLng(breakRow))
        Next breakRow
    End With
End Sub
