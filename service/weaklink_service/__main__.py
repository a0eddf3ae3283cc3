from weaklink_service.cli import main

main(prog_name="weaklink")
