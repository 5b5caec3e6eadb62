-- Excel for Mac starts programs only through a script in its Application Scripts folder.
-- Python must run in the background, as Excel answers it only once the macro has ended.
on StartPython(statement)
	set findPython to "python=$(cut -d '\"' -f 4 ~/.xlrla/xlrla.conf) && test -x \"$python\" || exit 1; "
	try
		do shell script findPython & "\"$python\" -E -P -c " & quoted form of statement & " >/dev/null 2>&1 &"
		return "started"
	on error
		return "missing"
	end try
end StartPython
