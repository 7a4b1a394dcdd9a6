package main

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/spf13/pflag"
)

func readPage(t *testing.T, name string) string {
	data, err := os.ReadFile(filepath.Join("..", "..", "docs", name))
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(data), "\r\n", "\n")
}

func codeBlocks(page, language string) (blocks []string) {
	for _, match := range regexp.MustCompile("(?s)```"+language+"\n(.*?)```").FindAllStringSubmatch(page, -1) {
		blocks = append(blocks, match[1])
	}
	return blocks
}

func TestTheManualsCommandsRunInOrder(t *testing.T) {
	commands := strings.Join(codeBlocks(readPage(t, "command-line.md"), "sh"), "")
	if commands == "" {
		t.Fatal("the page shows no commands")
	}
	t.Chdir(t.TempDir())
	for line := range strings.Lines(commands) {
		command, file, _ := strings.Cut(line, ">")
		var stdout, stderr strings.Builder
		if code := run(t.Context(), strings.Fields(command)[1:], nil, &stdout, &stderr); code != 0 {
			t.Fatalf("%sexit code %d: %s", line, code, stderr.String())
		}
		if file = strings.Trim(file, "> \n"); file != "" {
			if err := os.WriteFile(file, []byte(stdout.String()), 0o600); err != nil {
				t.Fatal(err)
			}
		}
	}
}

func TestTheManualNamesEveryFlag(t *testing.T) {
	page := readPage(t, "command-line.md")
	for _, cmd := range newRootCommand().Commands() {
		if !strings.Contains(page, "`obca "+cmd.Name()) {
			t.Errorf("the command %s is missing", cmd.Name())
		}
		cmd.Flags().VisitAll(func(f *pflag.Flag) {
			named := strings.Contains(page, "`--"+f.Name) || f.Shorthand != "" && strings.Contains(page, "`-"+f.Shorthand)
			if !named && strings.Contains(page, "\n## "+cmd.Name()+"\n") {
				t.Errorf("%s --%s is missing", cmd.Name(), f.Name)
			}
		})
	}
}
