' How a sheet looks and prints. xlwings lacks much of this, and its number formats depend on the
' user's language. Each function returns an error's description, or "".
Option Explicit
Option Private Module

Private Const SPARE_CELL As String = "IV1"

Public Function XlrlaFont(ByVal title As String, ByVal face As String, ByVal points As Double) As String
    On Error Resume Next
    Target(title).Cells.Font.Name = face
    Target(title).Cells.Font.Size = points
    XlrlaFont = Err.Description
End Function

' An argument of "" changes nothing.
Public Function XlrlaStyle(ByVal title As String, ByVal address As String, ByVal bold As Variant, _
        ByVal points As Variant, ByVal ink As Variant, ByVal fill As Variant, _
        ByVal numbers As Variant, ByVal across As Variant, ByVal down As Variant, _
        ByVal indent As Variant, ByVal wrap As Variant, ByVal rule As Variant) As String
    Dim area As Range
    On Error Resume Next
    Set area = Target(title).Range(address)
    If Given(bold) Then area.Font.Bold = bold
    If Given(points) Then area.Font.Size = points
    If Given(ink) Then area.Font.Color = ink
    If Given(fill) Then area.Interior.Color = fill
    If Given(numbers) Then area.NumberFormat = numbers
    If Given(across) Then area.HorizontalAlignment = across
    If Given(down) Then area.VerticalAlignment = down
    If Given(indent) Then area.IndentLevel = indent
    If Given(wrap) Then area.WrapText = wrap
    If Given(rule) Then area.Borders(xlEdgeBottom).Color = rule
    If Given(rule) And area.Rows.Count > 1 Then area.Borders(xlInsideHorizontal).Color = rule
    XlrlaStyle = Err.Description
End Function

Public Function XlrlaHighlight(ByVal title As String, ByVal address As String, ByVal test As String, _
        ByVal bold As Variant, ByVal ink As Variant, ByVal fill As Variant, ByVal rule As Variant) As String
    Dim area As Range, condition As FormatCondition
    On Error Resume Next
    Set area = Target(title).Range(address)
    ' A condition is written in the user's language, and for the active cell.
    With Target(title).Range(SPARE_CELL)
        .Formula = test
        test = .FormulaLocal
        .Clear
    End With
    Application.Goto area.Cells(1, 1)
    Set condition = area.FormatConditions.Add(Type:=xlExpression, Formula1:=test)
    condition.StopIfTrue = False
    If Given(bold) Then condition.Font.Bold = bold
    If Given(ink) Then condition.Font.Color = ink
    If Given(fill) Then condition.Interior.Color = fill
    If Given(rule) Then condition.Borders(xlBottom).Color = rule
    XlrlaHighlight = Err.Description
End Function

Public Function XlrlaLink(ByVal title As String, ByVal address As String, ByVal destination As String) As String
    On Error Resume Next
    Target(title).Hyperlinks.Add Anchor:=Target(title).Range(address), address:="", SubAddress:=destination
    XlrlaLink = Err.Description
End Function

Public Function XlrlaDropDown(ByVal title As String, ByVal address As String, ByVal choices As String, _
        ByVal hint As Variant, ByVal refusal As Variant) As String
    On Error Resume Next
    With Target(title).Range(address).Validation
        .Add Type:=xlValidateList, AlertStyle:=xlValidAlertStop, Formula1:=choices
        If Given(hint) Then .InputMessage = hint
        If Given(refusal) Then .ErrorMessage = refusal
    End With
    XlrlaDropDown = Err.Description
End Function

Public Function XlrlaArrange(ByVal title As String, ByVal address As String, ByVal change As String, _
        Optional ByVal amount As Double = 0) As String
    Dim area As Range
    On Error Resume Next
    Set area = Target(title).Range(address)
    Select Case change
        Case "width": area.ColumnWidth = amount
        Case "height": area.RowHeight = amount
        Case "fit": area.EntireRow.AutoFit
        Case "merge": area.Merge
        Case "filter": area.AutoFilter
        Case "break": Target(title).HPageBreaks.Add Before:=area
        Case "tab": Target(title).Tab.Color = amount
        Case "hide": Target(title).Visible = xlSheetHidden
    End Select
    XlrlaArrange = Err.Description
End Function

Public Function XlrlaView(ByVal title As String, ByVal frozenRows As Long, ByVal frozenColumns As Long) As String
    On Error Resume Next
    Application.Goto Target(title).Range("A1")
    If Err.Number = 0 Then ' Else the window shows some other sheet.
        With ActiveWindow
            .DisplayGridlines = False
            .FreezePanes = False
            .Split = False
            .ScrollRow = 1
            .ScrollColumn = 1
            .SplitRow = frozenRows
            .SplitColumn = frozenColumns
            If frozenRows + frozenColumns > 0 Then .FreezePanes = True
        End With
    End If
    Target(title).DisplayPageBreaks = False
    XlrlaView = Err.Description
End Function

' Parts of this fail on a computer with no printer.
Public Function XlrlaPage(ByVal title As String, ByVal paper As Long, ByVal landscape As Boolean, _
        ByVal across As Long, ByVal printed As Variant, ByVal titleRows As Variant, _
        ByVal titleColumns As Variant, ByVal side As Double, ByVal above As Double, ByVal below As Double) As String
    On Error Resume Next
    Target(title).ResetAllPageBreaks
    With Target(title).PageSetup
        .PaperSize = paper
        .Orientation = IIf(landscape, xlLandscape, xlPortrait)
        .Zoom = False
        .FitToPagesWide = across
        .FitToPagesTall = False
        .PrintArea = CStr(printed)
        .PrintTitleRows = CStr(titleRows)
        .PrintTitleColumns = CStr(titleColumns)
        .LeftMargin = side
        .RightMargin = side
        .TopMargin = above
        .BottomMargin = below
        .LeftFooter = "&9&A"
        .RightFooter = "&9Page &P of &N"
    End With
    XlrlaPage = Err.Description
End Function

Public Function Given(ByVal argument As Variant) As Boolean
    Given = CStr(argument) <> ""
End Function
