from rtmweb.cli import main

main(prog_name="rtm")
