' The buttons of a workbook. They only pass the click on to the add-in.
Option Explicit

Private Const ADD_IN As String = "xlrla.xlam"

Public Sub ClickCheck()
    PassOn "check"
End Sub

Public Sub ClickSolve()
    PassOn "solve"
End Sub

Public Sub ClickStop()
    PassOn "stop"
End Sub

Public Sub ClickReport()
    PassOn "report"
End Sub

Private Sub PassOn(ByVal action As String)
    Dim loaded As Workbook
    ' Were it not loaded, Run would look for a file of that name in the current folder.
    On Error Resume Next
    Set loaded = Workbooks(ADD_IN)
    On Error GoTo 0
    If loaded Is Nothing Then
        MsgBox "These buttons need the xlrla add-in. Run ""xlrla install"" in a terminal, " & _
            "then start Excel again.", vbInformation, "xlrla"
    Else
        Application.Run "'" & ADD_IN & "'!XlrlaClick", action
    End If
End Sub
