from goldpel.cli import main

raise SystemExit(main())
