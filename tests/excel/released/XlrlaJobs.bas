' A click starts Python and returns at once, so Excel stays usable. Python then calls XlrlaBeat a
' few times a second, to show progress and to hear of Stop, and XlrlaEnd when it is done.
Option Explicit
Option Private Module

Private Const WATCH_SECONDS As Long = 5
Private Const MOST_SILENT_WATCHES As Long = 18

Public JobBook As Workbook
Public Silence As Long ' Watches since Python last called.
Private Job As String, Clicks As Long, StopWanted As Boolean, Outcome As String
Private NextWatch As Date, OldStatus As Variant
Private Held As Boolean, OldCalculation As Long, OldEvents As Boolean, OldUpdating As Boolean

Public Sub XlrlaRibbon(ByVal control As IRibbonControl)
    XlrlaClick control.Tag
End Sub

Public Sub XlrlaClick(ByVal action As String)
    If action = "stop" Then
        AskToStop
    ElseIf Job <> "" Then
        MsgBox "xlrla is still working. Wait for it, or click Stop.", vbInformation, "xlrla"
    ElseIf Not (action Like "*[!a-z]*") Then
        StartJob action
    End If
End Sub

Public Function XlrlaBeat(ByVal token As String, ByVal progress As String) As String
    XlrlaBeat = "over"
    If token <> Job Then Exit Function
    Silence = 0
    Application.StatusBar = "xlrla: " & progress
    XlrlaBeat = IIf(StopWanted Or XlrlaBookName() = "", "stop", "go")
End Function

' "" once the workbook has been closed.
Public Function XlrlaBookName() As String
    On Error Resume Next
    XlrlaBookName = JobBook.Name
End Function

Public Sub XlrlaHold()
    On Error Resume Next
    If Held Then Exit Sub
    OldCalculation = Application.Calculation
    OldEvents = Application.EnableEvents
    OldUpdating = Application.ScreenUpdating
    Held = True
    Application.Calculation = xlCalculationManual
    Application.EnableEvents = False
    Application.ScreenUpdating = False
End Sub

Public Sub XlrlaRelease()
    On Error Resume Next
    If Not Held Then Exit Sub
    Held = False
    Application.Calculation = OldCalculation
    Application.EnableEvents = OldEvents
    Application.ScreenUpdating = OldUpdating
    If OldCalculation = xlCalculationManual Then Application.Calculate
End Sub

Public Sub XlrlaEnd(ByVal token As String, Optional ByVal message As String = "")
    If token <> Job Then Exit Sub
    On Error Resume Next
    Job = ""
    Outcome = message
    Set JobBook = Nothing
    XlrlaRelease
    Application.StatusBar = OldStatus
    Application.OnTime NextWatch, Own("XlrlaWatch"), , False
    ' Later, so that Python does not have to wait for the user's OK.
    If message <> "" Then Application.OnTime Now, Own("XlrlaTell")
End Sub

Public Sub XlrlaTell()
    MsgBox Outcome, vbInformation, "xlrla"
End Sub

Public Function XlrlaState() As String
    XlrlaState = IIf(Job = "", "idle", "working")
End Function

' Counts watches and not time: none fires while a cell is being edited or the computer sleeps.
Public Sub XlrlaWatch()
    If Job = "" Then Exit Sub
    Silence = Silence + 1
    If Silence < MOST_SILENT_WATCHES Then
        WatchAgain
    Else
        XlrlaEnd Job, "Python ended before it had finished, or did not start. " & DOCTOR_ADVICE
    End If
End Sub

Private Sub StartJob(ByVal action As String)
    On Error GoTo failed
    Clicks = Clicks + 1
    Job = "job" & CLng(Timer) & "x" & Clicks
    StopWanted = False
    Silence = 0
    OldStatus = Application.StatusBar
    ' Some versions give the word, and would show it.
    If UCase$(CStr(OldStatus)) = "FALSE" Then OldStatus = False
    ' Python finds Excel through a workbook's window.
    If ActiveWorkbook Is Nothing Then Workbooks.Add
    Set JobBook = ActiveWorkbook
    StartPython "from xlrla.excel import macros; macros.run('" & action & "', '" & Job & "')"
    Application.StatusBar = "xlrla: starting"
    WatchAgain
    Exit Sub
failed:
    XlrlaEnd Job, "xlrla could not start. " & Err.Description & " " & DOCTOR_ADVICE
End Sub

Private Sub AskToStop()
    If Job = "" Then Exit Sub
    If StopWanted And Silence > 1 Then
        XlrlaEnd Job, "Python does not answer, so xlrla no longer waits for it. " & DOCTOR_ADVICE
    Else
        StopWanted = True
        Application.StatusBar = "xlrla: stopping"
    End If
End Sub

Private Sub WatchAgain()
    NextWatch = Now + TimeSerial(0, 0, WATCH_SECONDS)
    Application.OnTime NextWatch, Own("XlrlaWatch")
End Sub

Private Function Own(ByVal macro As String) As String
    Own = "'" & ThisWorkbook.Name & "'!" & macro
End Function
