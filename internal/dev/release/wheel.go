package main

import (
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"io"
	"path"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
)

// platformTags say where the program runs. On Linux it is static, so any C library will do.
var platformTags = map[target]string{
	{"linux", "amd64"}:   "manylinux2014_x86_64.manylinux_2_17_x86_64.musllinux_1_1_x86_64",
	{"linux", "arm64"}:   "manylinux2014_aarch64.manylinux_2_17_aarch64.musllinux_1_1_aarch64",
	{"darwin", "amd64"}:  "macosx_12_0_x86_64",
	{"darwin", "arm64"}:  "macosx_12_0_arm64",
	{"windows", "amd64"}: "win_amd64",
	{"windows", "arm64"}: "win_arm64",
}

// pythonVersion spells a semantic version as PEP 440 does. A pre-release that it has no word for becomes a local version.
func pythonVersion(version string) string {
	number, suffix, _ := strings.Cut(strings.TrimPrefix(version, "v"), "-")
	if known := regexp.MustCompile(`^(?:(a)lpha|(b)eta|(rc))\.?(\d+)$`); known.MatchString(suffix) {
		return number + known.ReplaceAllString(suffix, "$1$2$3$4")
	} else if suffix != "" {
		return number + ".dev0+" + strings.ToLower(strings.ReplaceAll(suffix, "-", "."))
	}
	return number
}

// wheelOf packs the Python package, with the program as a script, so that pip puts it on the path.
func wheelOf(version, platforms string, binary file, licences []file) (file, error) {
	files, err := readFiles("python", "", `obca(/[^/]+\.(py|typed))?`)
	if err != nil {
		return file{}, err
	}
	metadata, err := metadataOf(version)
	if err != nil {
		return file{}, err
	}
	stem := "obca-" + version
	info, description := stem+".dist-info/", "Wheel-Version: 1.0\nGenerator: obca\nRoot-Is-Purelib: false\n"
	for platform := range strings.SplitSeq(platforms, ".") {
		description += "Tag: py3-none-" + platform + "\n"
	}
	files = append(files, file{path.Join(stem+".data/scripts", binary.name), binary.mode, binary.data})
	for _, licence := range licences {
		files = append(files, file{info + "licenses/" + strings.TrimPrefix(licence.name, "licences/"), licence.mode, licence.data})
	}
	files = append(files, file{info + "METADATA", 0o644, metadata}, file{info + "WHEEL", 0o644, []byte(description)})
	var record []byte
	for _, f := range files {
		sum := sha256.Sum256(f.data)
		record = fmt.Appendf(record, "%s,sha256=%s,%d\n", f.name, base64.RawURLEncoding.EncodeToString(sum[:]), len(f.data))
	}
	data, err := zipOf("", append(files, file{info + "RECORD", 0o644, append(record, info+"RECORD,,\n"...)}))
	return file{name: stem + "-py3-none-" + platforms + ".whl", data: data}, err
}

// localWheel is for installing here, so it does without the licences, which not every Go has. It prints its name.
func localWheel(version, folder, platform string, out io.Writer) error {
	binary, err := target{runtime.GOOS, runtime.GOARCH}.build("v" + version)
	if err != nil {
		return err
	}
	wheel, err := wheelOf(version, platform, binary, nil)
	if err != nil {
		return err
	}
	fmt.Fprintln(out, wheel.name)
	return save(filepath.Join(folder, wheel.name), wheel.data)
}
