package e2e

import (
	"bytes"
	"os"
	"strings"
	"testing"

	"github.com/santhosh-tekuri/jsonschema/v6"
	"go.yaml.in/yaml/v4"

	"github.com/obca/obca/scenario"
)

func fixture(t *testing.T, name string) string {
	data, err := os.ReadFile("../scenario/testdata/" + name + ".yaml")
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func TestTheSchemaAgreesWithTheReader(t *testing.T) {
	document, err := jsonschema.UnmarshalJSON(bytes.NewReader(scenario.Schema()))
	if err != nil {
		t.Fatal(err)
	}
	compiler := jsonschema.NewCompiler()
	if err := compiler.AddResource("scenario.json", document); err != nil {
		t.Fatal(err)
	}
	schema := compiler.MustCompile("scenario.json")

	street, everyKey, yard := fixture(t, "street"), fixture(t, "every-key"), fixture(t, "yard")
	sources := []string{street, everyKey, yard, strings.Replace(yard, "hold: 2", "start: {x: 0, y: 0}", 1), strings.Replace(yard, "vy: 0.1", "speed: 0", 1)}
	for _, name := range scenario.ExampleNames() {
		data, _ := scenario.ExampleText(name)
		sources = append(sources, string(data))
	}
	for _, e := range [][2]string{
		{"obstacles", "obstacels"}, {"car", "bus"}, {"2.7", "-2.7"}, {"accel: 1, ", ""}, {"x: -6", "z: -6"}, {"yaw: 1.57", "trailer_yaw: 0"},
		{"circle: {radius: 1}", "motion: []"}, {"radius: 1}", "radius: 1}, point: [0, 0]"}, {"max: [3.7, 1]", "size: [1, 1]"},
		{"circle: {radius: 1}", "mesh: {vertices: [[0, 0, 0]], faces: [[0, 0, 0]], z: [0, 1]}"}, {"circle: {radius: 1}", "mesh: {vertices: [[0, 0, 0]]}"},
		{"margin: 0.05", "map: {}"}, {"margin: 0.05", "x-note: free text"}, {"margin: 0.05", "cost: {effort: 0}"},
	} {
		sources = append(sources, strings.Replace(street, e[0], e[1], 1))
	}
	for _, source := range sources {
		var value any
		if err := yaml.Unmarshal([]byte(source), &value); err != nil {
			t.Fatal(err)
		}
		_, readErr := scenario.Parse([]byte(source), "")
		if schemaErr := schema.Validate(value); (schemaErr == nil) != (readErr == nil) {
			t.Errorf("%s\nthe schema says %v\nthe reader says %v", source, schemaErr, readErr)
		}
	}
}
