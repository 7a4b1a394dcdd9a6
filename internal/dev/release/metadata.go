package main

import (
	"cmp"
	"fmt"
	"os"
	"path"
	"regexp"
)

const metadataFormat = `Metadata-Version: 2.1
Name: obca
Version: %s
Summary: Quick, verified, collision-free manoeuvres in tight spaces
Project-URL: Source, %s
Classifier: Topic :: Scientific/Engineering
Classifier: Typing :: Typed
Requires-Python: >=3.9
Requires-Dist: numpy>=1.21
Description-Content-Type: text/markdown

%s`

const repository = "https://github.com/obca/obca"

// metadataOf describes the Python package of a version, for a wheel or a source archive.
func metadataOf(version string) ([]byte, error) {
	readme, err := os.ReadFile("README.md")
	return fmt.Appendf(nil, metadataFormat, version, repository, withAbsoluteLinks(string(readme), revisionOf(version))), err
}

// revisionOf is the tag or the commit that a Python version names, or else the newest. A pre-release's
// spelling does not tell its tag's.
func revisionOf(version string) string {
	if regexp.MustCompile(`^\d+\.\d+\.\d+$`).MatchString(version) {
		return "v" + version
	}
	if commit := regexp.MustCompile(`\+g([0-9a-f]{7,})$`).FindStringSubmatch(version); commit != nil {
		return commit[1]
	}
	return "HEAD"
}

// withAbsoluteLinks points the README's links and pictures at the repository, since a package index has none of its files.
func withAbsoluteLinks(readme, revision string) string {
	// Code is matched only to be passed over. A target has no colon before its first slash or anchor.
	link := regexp.MustCompile("(?s)```.*?```|`[^`\n]*`|" + `\]\(([^():#\s]*)(#[^()\s]*)?\)`)
	return link.ReplaceAllStringFunc(readme, func(found string) string {
		if found[0] == '`' {
			return found
		}
		parts, view := link.FindStringSubmatch(found), "blob"
		switch path.Ext(parts[1]) {
		case ".gif", ".png", ".svg", ".jpg":
			view = "raw"
		}
		return "](" + repository + path.Join("/", view, revision, cmp.Or(parts[1], "README.md")) + parts[2] + ")"
	})
}
