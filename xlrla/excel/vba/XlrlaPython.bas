' Which Python runs, and how. These take the place of xlwings' procedures of the same names, which
' would let a workbook or its folder choose.
' VBA's compiler constants are 1, and Not 1 is true, so no #If here uses Not.
Option Explicit
Option Private Module

Public Const DOCTOR_ADVICE As String = "Run ""xlrla doctor"" in a terminal to see why."
Private Const NO_PYTHON As String = "Python is not where ""xlrla install"" recorded it."

' Any cell or shape can call an add-in's procedures, so RunPython starts nothing unless this is set.
Public Starting As Boolean
Public Described As Boolean ' Whether the function wizard has the formulas' help.

Public Sub StartPython(ByVal statement As String)
    On Error GoTo failed
#If Mac Then
#Else
    RequirePython
#End If
    Starting = True
    RunPython statement
    Starting = False
    Exit Sub
failed:
    Starting = False
    Err.Raise vbObjectError + 1, "xlrla", Err.Description
End Sub

Public Sub RequirePython()
    If Not FileExists(GetConfig("INTERPRETER_WIN")) Then Err.Raise vbObjectError + 1, "xlrla", NO_PYTHON
End Sub

Public Function GetConfig(ByVal key As String, Optional ByVal fallback As Variant = "") As Variant
    GetConfig = fallback
#If Mac Then
#Else
    Dim recorded As String
    If key = "INTERPRETER_WIN" Then
        If GetConfigFromFile(GetConfigFilePath(), key, recorded) Then GetConfig = recorded
    End If
#End If
End Function

' Excel's sandbox cannot read the configuration, so the script looks up the interpreter.
Public Sub ExecuteMac(ByVal statement As String, ByVal interpreter As String, ByVal importPath As String)
#If Mac Then
    If Not Starting Then Exit Sub
    If AppleScriptTask("xlrla.applescript", "StartPython", statement) <> "started" Then
        Err.Raise vbObjectError + 1, "xlrla", NO_PYTHON
    End If
#End If
End Sub

' One server for all workbooks, and no shell: Excel would wait two minutes on one that outlived Python.
Public Function XLPyCommand() As String
    XLPyCommand = """" & GetConfig("INTERPRETER_WIN") & """ -E -P -c " & _
        """from xlrla.excel import udfs; udfs.serve('$(CLSID)')"""
End Function

Public Sub ShowError(ByVal logFile As String, Optional ByVal message As String = "")
    Err.Raise vbObjectError + 1, "xlrla", "Windows did not start Python."
End Sub
