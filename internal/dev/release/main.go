package main

import (
	"bytes"
	"crypto/sha256"
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/obca/obca/internal/format/atomicfile"
)

const program = "./cmd/obca"

func main() {
	log.SetFlags(0)
	folder := flag.String("o", "dist", "write the archives to this `folder`")
	targets := flag.String("targets", "linux/amd64,linux/arm64,darwin/amd64,darwin/arm64,windows/amd64,windows/arm64", "the `systems` to build for")
	platform := flag.String("wheel", "", "write only a wheel for this machine, with this platform `tag` and a Python version, as pip asks for")
	describe := flag.Bool("metadata", false, "only print the Python package's metadata, for a Python version")
	flag.Parse()
	if flag.NArg() != 1 {
		log.Fatal("usage: go run ./internal/dev/release [-o FOLDER] [-targets OS/ARCH,...] VERSION")
	}
	var err error
	switch {
	case *describe:
		var metadata []byte
		if metadata, err = metadataOf(flag.Arg(0)); err == nil {
			_, err = os.Stdout.Write(metadata)
		}
	case *platform != "":
		err = localWheel(flag.Arg(0), *folder, *platform, os.Stdout)
	default:
		err = release(flag.Arg(0), *folder, strings.Split(*targets, ","), os.Stdout)
	}
	if err != nil {
		log.Fatal("release: ", err)
	}
}

// release prints each archive's and wheel's checksum as it goes.
func release(version, folder string, targets []string, out io.Writer) error {
	if !regexp.MustCompile(`^v\d+\.\d+\.\d+(-[0-9A-Za-z.-]+)?$`).MatchString(version) {
		return fmt.Errorf("the version is %q: expected one such as v1.2.3 or v1.2.3-rc.1", version)
	}
	if _, err := os.Stat(program); err != nil {
		return errors.New("run this from the module's root")
	}
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return err
	}
	var sums bytes.Buffer
	for _, name := range targets {
		system, arch, ok := strings.Cut(name, "/")
		if !ok {
			return fmt.Errorf("the target is %q: expected one such as linux/arm64", name)
		}
		packages, err := target{system, arch}.packages(version)
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		for _, p := range packages {
			if err := save(filepath.Join(folder, p.name), p.data); err != nil {
				return err
			}
			fmt.Fprintf(io.MultiWriter(&sums, out), "%x  %s\n", sha256.Sum256(p.data), p.name)
		}
	}
	return save(filepath.Join(folder, "obca_"+version+"_checksums.txt"), sums.Bytes())
}

func save(path string, data []byte) error {
	return atomicfile.Write(path, func(w io.Writer) error {
		_, err := w.Write(data)
		return err
	})
}

type target struct{ system, arch string }

// packages are the target's archive and, where Python has a tag for it, its wheel.
func (t target) packages(version string) ([]file, error) {
	files, err := t.contents(version)
	if err != nil {
		return nil, err
	}
	name, data, err := t.archive(version, files)
	if err != nil || platformTags[t] == "" {
		return []file{{name: name, data: data}}, err
	}
	licences := slices.DeleteFunc(slices.Clone(files), func(f file) bool { return !strings.HasPrefix(strings.ToLower(f.name), "licen") })
	wheel, err := wheelOf(pythonVersion(version), platformTags[t], files[0], licences)
	return []file{{name: name, data: data}, wheel}, err
}

func (t target) archive(version string, files []file) (name string, data []byte, err error) {
	name = strings.Join([]string{"obca", version, t.system, t.arch}, "_")
	if t.system == "windows" {
		data, err = zipOf(name, files)
		return name + ".zip", data, err
	}
	data, err = tarOf(name, files)
	return name + ".tar.gz", data, err
}

// goCommand runs the go tool for the target, and returns what it prints.
func (t target) goCommand(args ...string) (string, error) {
	cmd := exec.Command("go", args...)
	cmd.Env = append(os.Environ(), "CGO_ENABLED=0", "GOOS="+t.system, "GOARCH="+t.arch, "GOAMD64=v1", "GOARM64=v8.0")
	cmd.Stderr = os.Stderr
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("go %s: %w", args[0], err)
	}
	return strings.TrimSpace(string(out)), nil
}
