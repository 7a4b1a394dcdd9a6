// Package editor tests the editor in headless Chromium, as a user would use it.
//
// It takes the browser that OBCA_BROWSER names, or the first Chromium or Chrome
// on the PATH. Without one the tests skip, and go test marks this package with
// "no tests to run". With OBCA_REQUIRE_BROWSER=1 they fail instead.
package editor
