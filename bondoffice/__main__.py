from bondoffice.launch import main

main()
