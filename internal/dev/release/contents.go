package main

import (
	"fmt"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// file is an entry of an archive.
type file struct {
	name string
	mode fs.FileMode
	data []byte
}

// contents are the program, its manual, and the licences of all that is linked into it.
func (t target) contents(version string) ([]file, error) {
	binary, err := t.build(version)
	if err != nil {
		return nil, err
	}
	files, err := readFiles(".", "", `README\.md|LICEN[CS]E[^/]*|docs(/.*)?`)
	if err != nil {
		return nil, err
	}
	licences, err := t.licences()
	return slices.Concat([]file{binary}, files, licences), err
}

func (t target) build(version string) (file, error) {
	binary := file{name: "obca", mode: 0o755}
	if t.system == "windows" {
		binary.name += ".exe"
	}
	scratch, err := os.MkdirTemp("", "obca-release")
	if err != nil {
		return binary, err
	}
	defer os.RemoveAll(scratch)
	built := filepath.Join(scratch, binary.name)
	if _, err = t.goCommand("build", "-trimpath", "-buildvcs=false", "-ldflags", "-s -w -X main.version="+version, "-o", built, program); err == nil {
		binary.data, err = os.ReadFile(built)
	}
	return binary, err
}

func (t target) licences() (files []file, err error) {
	modules, err := t.goCommand("list", "-deps", "-f", "{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{end}}", program)
	if err != nil {
		return nil, err
	}
	goRoot, err := t.goCommand("env", "GOROOT")
	if err != nil {
		return nil, err
	}
	for _, line := range slices.Compact(slices.Sorted(strings.SplitSeq(modules+"\ngo "+goRoot, "\n"))) {
		module, folder, _ := strings.Cut(line, " ")
		// The fonts in golang.org/x/image have a licence of their own.
		found, err := readFiles(folder, path.Join("licences", module), `(?i:licen[cs]e|copying|notice|patents)(\.txt|\.md)?|font(/gofont(/ttfs(/README)?)?)?`)
		if err != nil {
			return nil, err
		}
		if len(found) == 0 {
			return nil, fmt.Errorf("found no licence for %s in %s", module, folder)
		}
		files = append(files, found...)
	}
	return files, nil
}

// readFiles reads the files whose paths within folder match, as do those of their parents.
func readFiles(folder, prefix, pattern string) (files []file, err error) {
	wanted, root := regexp.MustCompile("^("+pattern+")$"), os.DirFS(folder)
	err = fs.WalkDir(root, ".", func(name string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil || name == ".":
			return err
		case entry.IsDir() && !wanted.MatchString(name):
			return fs.SkipDir
		case entry.IsDir() || !wanted.MatchString(name):
			return nil
		}
		data, err := fs.ReadFile(root, name)
		files = append(files, file{path.Join(prefix, name), 0o644, data})
		return err
	})
	return files, err
}
