module peac-conformance-driver

go 1.19
