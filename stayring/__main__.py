from stayring.cli import main

main()
