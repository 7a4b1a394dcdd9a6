package scenario

import (
	"embed"
	"fmt"
	"strings"

	"github.com/obca/obca/internal/format/text"
)

//go:embed examples/*.yaml
var examples embed.FS

// ExampleNames lists the scenarios that are built in, such as reverse-parking.
func ExampleNames() []string {
	files, _ := examples.ReadDir("examples") // an embedded folder cannot be missing
	names := make([]string, len(files))
	for i, file := range files {
		names[i] = strings.TrimSuffix(file.Name(), ".yaml")
	}
	return names
}

// ExampleText returns the YAML file of a built-in scenario.
func ExampleText(name string) ([]byte, error) {
	data, err := examples.ReadFile("examples/" + strings.TrimSuffix(text.Keyword(name), ".yaml") + ".yaml")
	if err != nil {
		return nil, fmt.Errorf("unknown example %s: %s", text.Quote(name), text.Suggest(name, ExampleNames()))
	}
	return data, nil
}

// Example returns a built-in scenario, which the caller may change.
func Example(name string) (*Scenario, error) {
	data, err := ExampleText(name)
	if err != nil {
		return nil, err
	}
	return Parse(data, name+".yaml")
}
