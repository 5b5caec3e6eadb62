from xlrla.cli import main

main(prog_name="xlrla")
