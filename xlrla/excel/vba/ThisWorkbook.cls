Option Explicit

Private WithEvents Host As Application

Private Sub Workbook_Open()
    Set Host = Application
    XlrlaDescribe
End Sub

Private Sub Host_WorkbookActivate(ByVal Wb As Workbook)
    XlrlaDescribe
End Sub

Private Sub Host_SheetChange(ByVal Sh As Object, ByVal Changed As Range)
    NoteEdit Sh
End Sub
