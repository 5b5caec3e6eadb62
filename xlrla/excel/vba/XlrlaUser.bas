' The user works on while a job runs. This keeps their place, and whatever they type.
Option Explicit
Option Private Module

Private ClickPlace As String, HasTyped As Boolean
Private EditedTitles As String, Copies As String ' Lists with slashes, which no title can hold.
Private DrawnSheet As Worksheet

Public Sub NoteClick()
    ClickPlace = CurrentPlace()
    HasTyped = False
    EditedTitles = "/"
    Copies = ""
    Set DrawnSheet = Nothing
End Sub

Public Sub NoteEdit(ByVal page As Object)
    On Error Resume Next
    HasTyped = True
    If JobBook Is Nothing Then Exit Sub
    If page.Parent.Name <> JobBook.Name Or WasEdited(page.Name) Then Exit Sub
    EditedTitles = EditedTitles & page.Name & "/"
End Sub

' Before a result sheet is cleared. If the user has typed on it since the click, a copy stays.
Public Sub KeepEdits(ByVal page As Worksheet)
    If Not WasEdited(page.Name) Then Exit Sub
    page.Copy After:=page
    Copies = Copies & "/" & JobBook.Sheets(page.Index + 1).Name
    EditedTitles = Replace(EditedTitles, "/" & page.Name & "/", "/")
End Sub

Public Function CopiesRemark() As String
    If Copies = "" Then Exit Function
    CopiesRemark = "What you typed on the results meanwhile is kept on " & Replace(Mid$(Copies, 2), "/", ", ") & "."
    Copies = ""
End Function

Public Sub ShowAtEnd(ByVal page As Worksheet)
    Set DrawnSheet = page
End Sub

' Goes to the new sheet only if the user is waiting for it: the next keys of someone who is at work
' would land there. Returns its title if it stays out of view.
Public Function ShowDrawn() As String
    If DrawnSheet Is Nothing Then Exit Function
    On Error Resume Next
    If HasTyped Or CurrentPlace() <> ClickPlace Then
        ShowDrawn = DrawnSheet.Name
    Else
        DrawnSheet.Select
    End If
    Set DrawnSheet = Nothing
End Function

Private Function WasEdited(ByVal title As String) As Boolean
    WasEdited = InStr(EditedTitles, "/" & title & "/") > 0
End Function

Private Function CurrentPlace() As String
    On Error Resume Next
    CurrentPlace = ActiveWorkbook.Name & "/" & ActiveSheet.Name
    CurrentPlace = CurrentPlace & "/" & ActiveCell.Address
End Function
