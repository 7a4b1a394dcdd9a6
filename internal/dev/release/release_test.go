package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"io"
	"io/fs"
	"runtime"
	"slices"
	"strings"
	"testing"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestArchivesKeepTheProgramExecutable(t *testing.T) {
	files := []file{{"obca", 0o755, []byte("program")}}
	tarred := tar.NewReader(must(gzip.NewReader(bytes.NewReader(must(tarOf("top", files))))))
	if h := must(tarred.Next()); h.Name != "top/obca" || h.Mode != 0o755 || string(must(io.ReadAll(tarred))) != "program" {
		t.Errorf("the tar file holds %+v", h)
	}
	data := must(zipOf("top", files))
	zipped := must(zip.NewReader(bytes.NewReader(data), int64(len(data))))
	if zipped.File[0].Mode() != 0o755 || string(must(fs.ReadFile(zipped, "top/obca"))) != "program" {
		t.Errorf("the zip file holds %+v", zipped.File[0])
	}
}

func TestEveryLinkedModuleHasALicenceToShip(t *testing.T) {
	t.Chdir("../../..")
	files, err := target{runtime.GOOS, runtime.GOARCH}.licences()
	if err != nil && strings.Contains(err.Error(), "no licence for go in") {
		t.Skip("this installation of Go keeps its licence elsewhere")
	}
	for _, want := range []string{"go/LICENSE", "github.com/spf13/cobra/LICENSE.txt", "golang.org/x/image/font/gofont/ttfs/README"} {
		if !slices.ContainsFunc(files, func(f file) bool { return f.name == "licences/"+want }) {
			t.Errorf("%s is missing: %v", want, err)
		}
	}
}

func TestAWheelHasThePackageTheProgramAndARecordOfEachFile(t *testing.T) {
	t.Chdir("../../..")
	wheel := must(wheelOf(pythonVersion("v1.2.3-rc.1"), "a.b", file{"obca", 0o755, []byte("program")}, nil))
	zipped := must(zip.NewReader(bytes.NewReader(wheel.data), int64(len(wheel.data))))
	record := string(must(fs.ReadFile(zipped, "obca-1.2.3rc1.dist-info/RECORD")))
	if wheel.name != "obca-1.2.3rc1-py3-none-a.b.whl" || strings.Count(record, "\n") != len(zipped.File) || strings.Contains(record, "test") {
		t.Errorf("%s has the record\n%s", wheel.name, record)
	}
	for _, want := range []string{"obca/__init__.py,sha256=", "obca/py.typed,", "obca-1.2.3rc1.data/scripts/obca,"} {
		if !strings.Contains(record, want) {
			t.Errorf("%s is missing", want)
		}
	}
}

func TestTheDescriptionsLinksWorkAwayFromTheRepository(t *testing.T) {
	for relative, want := range map[string]string{
		"[a `b`](docs/c.md#in-c)":     "[a `b`](" + repository + "/blob/v1.2.3/docs/c.md#in-c)",
		"![a](./docs/images/a.gif)":   "![a](" + repository + "/raw/v1.2.3/docs/images/a.gif)",
		"[a](#limits)":                "[a](" + repository + "/blob/v1.2.3/README.md#limits)",
		"[a](https://example.org/a)":  "[a](https://example.org/a)",
		"`f[0](x)` ```\ng[1](y)\n```": "`f[0](x)` ```\ng[1](y)\n```",
	} {
		if got := withAbsoluteLinks(relative, revisionOf("1.2.3")); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
	t.Chdir("../../..")
	wheel := must(wheelOf("0.0.0+gabcdef1", "a", file{"obca", 0o755, nil}, nil))
	zipped := must(zip.NewReader(bytes.NewReader(wheel.data), int64(len(wheel.data))))
	metadata := string(must(fs.ReadFile(zipped, "obca-0.0.0+gabcdef1.dist-info/METADATA")))
	if !strings.Contains(metadata, "/blob/abcdef1/docs/") || strings.Count(metadata, "](") != strings.Count(metadata, "](https://") {
		t.Errorf("a link is still relative in\n%s", metadata)
	}
}

func TestOnlyASemanticVersionIsReleased(t *testing.T) {
	for _, version := range []string{"1.0.0", "v1.0", "v1.0.0 -X a=b"} {
		if err := release(version, t.TempDir(), nil, io.Discard); err == nil || !strings.Contains(err.Error(), "such as v1.2.3") {
			t.Errorf("%q: got %v", version, err)
		}
	}
}
