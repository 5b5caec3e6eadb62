' What xlwings cannot ask or do in the same way on Windows and Mac. Python calls the functions whose
' names start with Xlrla. Those that change something return an error's description, or "".
Option Explicit
Option Private Module

Private Const SMALL_RANGE As Double = 200000

Public Function Target(ByVal title As String) As Worksheet
    Silence = 0
    Set Target = JobBook.Worksheets(title)
End Function

' Chart sheets too. No title can hold a slash.
Public Function XlrlaTitles() As String
    Dim page As Object
    On Error Resume Next
    For Each page In JobBook.Sheets
        XlrlaTitles = XlrlaTitles & page.Name & "/"
    Next page
End Function

Public Function XlrlaFolder() As String
    On Error Resume Next
    XlrlaFolder = JobBook.Path
End Function

Public Function XlrlaIsLocked() As Boolean
    On Error Resume Next
    XlrlaIsLocked = JobBook.ProtectStructure
End Function

Public Function XlrlaIsProtected(ByVal title As String) As Boolean
    On Error Resume Next
    XlrlaIsProtected = Target(title).ProtectContents
End Function

Public Function XlrlaFilled(ByVal title As String) As String
    On Error Resume Next
    XlrlaFilled = FilledPart(Target(title).UsedRange).Address
End Function

' A whole column, or a sheet formatted to its last row, without its empty end.
Public Function FilledPart(ByVal area As Range) As Range
    Set FilledPart = area
    If CDbl(area.Rows.Count) * area.Columns.Count <= SMALL_RANGE Then Exit Function
    Set FilledPart = area.Resize(FilledLength(area, True), FilledLength(area, False))
End Function

' By halving, since Find would skip filtered rows and change the user's search options.
Private Function FilledLength(ByVal area As Range, ByVal down As Boolean) As Long
    Dim low As Long, middle As Long, total As Double, part As Range
    total = Application.WorksheetFunction.CountA(area)
    low = 1
    If down Then FilledLength = area.Rows.Count Else FilledLength = area.Columns.Count
    Do While low < FilledLength
        middle = (low + FilledLength) \ 2
        If down Then Set part = area.Resize(middle) Else Set part = area.Resize(, middle)
        If Application.WorksheetFunction.CountA(part) = total Then
            FilledLength = middle
        Else
            low = middle + 1
        End If
    Loop
End Function

Public Function XlrlaAddSheet(ByVal title As String) As String
    On Error Resume Next
    JobBook.Worksheets.Add(After:=JobBook.Sheets(JobBook.Sheets.Count), Count:=1).Name = title
    XlrlaAddSheet = Err.Description
End Function

' Deletes no cell, so that formulas that point here survive.
Public Function XlrlaClearSheet(ByVal title As String, ByVal chartMark As String) As String
    Dim page As Worksheet, index As Long
    On Error Resume Next
    Set page = Target(title)
    page.Visible = xlSheetVisible
    page.AutoFilterMode = False
    page.UsedRange.EntireRow.Hidden = False
    page.Cells.Clear
    For index = page.Shapes.Count To 1 Step -1
        If page.Shapes(index).Name Like chartMark & "*" Then page.Shapes(index).Delete
    Next index
    XlrlaClearSheet = Err.Description
End Function

Public Function XlrlaShow(ByVal title As String) As String
    On Error Resume Next
    JobBook.Activate
    Target(title).Select
    XlrlaShow = Err.Description
End Function

Public Function XlrlaEnter(ByVal bookName As String, ByVal title As String, ByVal address As String, _
        ByVal formula As String) As String
    Dim cell As Object ' Not Range: before dynamic arrays, Formula2 would not compile.
    On Error Resume Next
    Silence = 0
    Set cell = Workbooks(bookName).Worksheets(title).Range(address)
    cell.Formula2 = formula
    If Err.Number <> 0 Then cell.Formula = formula
    XlrlaEnter = Err.Description
End Function
