package compat

import (
	"fmt"
	"os"
	"regexp"
	"strings"
	"testing"
)

// A feature is a function's declaration, an enumerator, or a member with its place in its struct.
func TestTheCHeaderKeepsItsDeclarations(t *testing.T) {
	data, err := os.ReadFile("../../../c/obca.h")
	if err != nil {
		t.Fatal(err)
	}
	code := regexp.MustCompile(`(?s)/\*.*?\*/|#ifdef __cplusplus.*?#endif|#[^\n]*`).ReplaceAllString(string(data), "")
	code = strings.Join(strings.Fields(code), " ")
	var features []string
	for _, d := range regexp.MustCompile(`([^;{]+)(?:\{([^}]*)\} \w+)?;`).FindAllStringSubmatch(code, -1) {
		head, separator := strings.TrimSpace(d[1]), ";"
		if features = append(features, head); strings.Contains(head, "enum") {
			separator = ","
		}
		for i, member := range strings.Split(strings.Trim(d[2], " ;"), separator) {
			if member != "" {
				features = append(features, fmt.Sprintf("%s, member %d: %s", head, i, strings.TrimSpace(member)))
			}
		}
	}
	if err := Compare("../../../api/c.txt", features); err != nil {
		t.Error(err)
	}
}
