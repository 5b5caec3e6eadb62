' What `xlrla doctor --excel` wants to know about Excel, and about what Excel made of the example.
Option Explicit
Option Private Module

' Returns "=" and the fact, or an error's description.
Public Function XlrlaFact(ByVal topic As String, Optional ByVal bookName As String = "", _
        Optional ByVal title As String = "", Optional ByVal address As String = "") As String
    Dim page As Worksheet, fact As String, index As Long
    On Error GoTo failed
    If title <> "" Then Set page = Workbooks(bookName).Worksheets(title)
    Select Case topic
        Case "version": fact = Application.Version & ", build " & Application.Build & ", on " & Application.OperatingSystem
        Case "country": fact = CStr(Application.International(xlCountryCode))
        Case "separators": fact = Application.International(xlDecimalSeparator) & " " & Application.International(xlListSeparator)
        Case "ribbon": fact = IIf(RibbonLoaded, "yes", "no")
        Case "wizard": fact = IIf(Described, "yes", "no")
        Case "status": fact = CStr(Application.StatusBar)
        Case "refusals": fact = Left$(Refusals, 2000)
        Case "text": fact = page.Range(address).Text
        Case "conditions": fact = CStr(page.Cells.FormatConditions.Count)
        Case "footer": fact = page.PageSetup.RightFooter
        Case "series"
            For index = 1 To page.ChartObjects.Count
                fact = fact & " " & page.ChartObjects.Item(index).Chart.SeriesCollection.Count
            Next index
    End Select
    XlrlaFact = "=" & fact
    Exit Function
failed:
    XlrlaFact = Err.Description
End Function
