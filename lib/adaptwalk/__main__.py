from adaptwalk.runner import main

main()
