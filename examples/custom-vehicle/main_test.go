package main

import (
	"os"
	"strings"
	"testing"
)

func TestItPlansAndDraws(t *testing.T) {
	t.Chdir(t.TempDir())
	main()
	if picture, err := os.ReadFile("loader.svg"); err != nil || !strings.Contains(string(picture), ">ok<") {
		t.Errorf("got %.100q and %v", picture, err)
	}
}
