package main

import (
	"cmp"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/spf13/pflag"
)

func pages(t *testing.T) []string {
	paths, err := filepath.Glob("../../docs/*.md")
	if err != nil || len(paths) == 0 {
		t.Fatal("there are no pages: ", err)
	}
	return append(paths, "../../README.md")
}

func codeBlocks(page, language string) (blocks []string) {
	for _, match := range regexp.MustCompile("(?s)```"+language+"\n(.*?)```").FindAllStringSubmatch(page, -1) {
		blocks = append(blocks, match[1])
	}
	return blocks
}

// A block marked sh has only obca's own commands. One marked bash needs more, or takes long.
func TestTheManualsCommandsRunInOrder(t *testing.T) {
	for _, path := range pages(t) {
		commands := strings.Join(codeBlocks(readFile(t, path), "sh"), "")
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Chdir(t.TempDir())
			for line := range strings.Lines(commands) {
				command, file, _ := strings.Cut(line, ">")
				stdout := mustRun(t, "", strings.Fields(command)[1:]...)
				if file = strings.Trim(file, "> \n"); file != "" {
					if err := os.WriteFile(file, []byte(stdout), 0o600); err != nil {
						t.Fatal(err)
					}
				}
			}
		})
	}
}

func TestTheManualsOtherCommandsHaveKnownFlags(t *testing.T) {
	calls := regexp.MustCompile(`(?m)^(?:\./)?obca(?:-ipopt)? ([^#>|&\\\n]+)`)
	for _, path := range pages(t) {
		for _, call := range calls.FindAllStringSubmatch(strings.Join(codeBlocks(readFile(t, path), "bash"), ""), -1) {
			cmd, words, err := newRootCommand().Find(strings.Fields(call[1]))
			if err != nil {
				t.Fatalf("%s: %s: %v", path, call[0], err)
			}
			for _, word := range words {
				if name, isFlag := strings.CutPrefix(word, "--"); isFlag && cmd.Flag(name) == nil {
					t.Errorf("%s: %s has no flag %s", path, cmd.CommandPath(), word)
				}
			}
		}
	}
}

func TestTheManualsGoProgramsPlan(t *testing.T) {
	for _, path := range pages(t) {
		for _, source := range codeBlocks(readFile(t, path), "go") {
			file := filepath.Join(t.TempDir(), "main.go")
			if err := os.WriteFile(file, []byte(source), 0o600); err != nil {
				t.Fatal(err)
			}
			if out, err := exec.Command("go", "run", file).CombinedOutput(); err != nil || !strings.HasPrefix(string(out), "ok ") {
				t.Errorf("%s: %v: %s", path, err, out)
			}
		}
	}
}

func TestTheManualsLinksLeadSomewhere(t *testing.T) {
	links := regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]+))?\)`)
	anchors := strings.NewReplacer(" ", "-", "`", "", "'", "", ",", "", "/", "")
	for _, path := range pages(t) {
		for _, link := range links.FindAllStringSubmatch(readFile(t, path), -1) {
			target := filepath.Join(filepath.Dir(path), cmp.Or(link[1], filepath.Base(path)))
			if _, err := os.Stat(target); err != nil {
				t.Errorf("%s: %v", path, err)
			} else if link[2] != "" && !strings.Contains(anchors.Replace(strings.ToLower(readFile(t, target))), "#-"+link[2]+"\n") {
				t.Errorf("%s: %s has no heading %s", path, target, link[2])
			}
		}
	}
}

func TestTheManualNamesEveryFlag(t *testing.T) {
	page := readFile(t, "../../docs/command-line.md")
	for _, cmd := range newRootCommand().Commands() {
		if !cmd.Hidden && !strings.Contains(page, "`obca "+cmd.Name()) {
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
