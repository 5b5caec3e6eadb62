"""Why a case has no plan, and which changes to the input would give it one."""
