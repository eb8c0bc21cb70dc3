from slcp_xl.cli import main

raise SystemExit(main())
