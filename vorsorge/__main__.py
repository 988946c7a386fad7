from vorsorge.cli import main

main()
