// Release builds obca's archives and Python wheels for Linux, macOS and Windows, on
// amd64 and arm64, with a file of their checksums. From the module's root:
//
//	go run ./internal/dev/release v1.0.0
//
// It writes to dist/. The same source and Go version give the same bytes.
package main
