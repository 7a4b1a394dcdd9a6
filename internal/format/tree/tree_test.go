package tree

import (
	"encoding/json"
	"fmt"
	"reflect"
	"strings"
	"testing"
	"unicode/utf8"
)

func TestBothSyntaxesGiveOneTree(t *testing.T) {
	const want = `{"a":["1","two",null],"b":{"c":"é\"\u000a"}}`
	for source, parse := range map[string]func(string) (*Node, error){
		`{"a": [1, "two", null], "b": {"c": "\u00e9\"\n"}}`:                    ParseJSON,
		"// note\n{\"a\": [1, \"two\", null,], \"b\": {\"c\": \"é\\\"\\n\"},}": ParseJSON,
		"---\na: [1, two, ~]\nb:\n  c: \"é\\\"\\n\"\n---\n":                    ParseYAML,
	} {
		if root, err := parse(source); err != nil || string(root.JSON()) != want {
			t.Errorf("%s: got %v, %v", source, root, err)
		}
	}
}

func TestAliasesAndMergesAreExpanded(t *testing.T) {
	root, err := ParseYAML("a: &a {x: 1, y: 2}\nb: &b {y: 3, z: 4}\nc: {<<: [*a, *b], x: 5}\nd: *b")
	if err != nil {
		t.Fatal(err)
	}
	if got := string(root.Get("c").JSON()) + string(root.Get("d").JSON()); got != `{"x":"5","y":"2","z":"4"}{"y":"3","z":"4"}` {
		t.Error(got)
	}
}

func TestLineOf(t *testing.T) {
	fromYAML, _ := ParseYAML("a: 1\nB:\n  - 1\n  - c: 2\n    d: 3\n")
	fromJSON, _ := ParseJSON("{\"a\": 1,\n\"B\": [\n1,\n{\"c\": 2,\n\"d\": 3}]}")
	for path, want := range map[string]int{"": 1, "b": 2, "b[0]": 3, "b[1].d": 5, "b[1].missing.d": 4, "b[7]": 2} {
		if y, j := fromYAML.LineOf(path), fromJSON.LineOf(path); y != want || j != want {
			t.Errorf("%s: lines %d and %d, want %d", path, y, j, want)
		}
	}
}

func TestBadDocumentsNameTheLineAndTheCause(t *testing.T) {
	bomb := "a0: &a0 [1, 1]\n"
	for i := 1; i < 30; i++ {
		bomb += fmt.Sprintf("a%d: &a%[1]d [*a%d, *a%[2]d]\n", i, i-1)
	}
	for _, c := range []struct {
		parse        func(string) (*Node, error)
		source, want string
	}{
		{ParseJSON, "{\n\"a\": 1\n\"b\": 2}", "line 3: invalid JSON: expected a comma or }"},
		{ParseJSON, "{\n'a': 1}", "line 2: invalid JSON: expected a key in double quotes"},
		{ParseJSON, `{"a": "C:\maps"}`, "write a backslash"},
		{ParseJSON, `{"a": [1`, "the input ends"},
		{ParseJSON, "{}\n{}", "line 2: invalid JSON: expected the end"},
		{ParseJSON, strings.Repeat("[", 100), "nested deeper"},
		{ParseJSON, "[" + strings.Repeat("1,", MaxValues) + "1]", "limit of 1000000 values"},
		{ParseYAML, "a:\n  b: 1\n\tc: 2", "line 3: invalid YAML: this line is indented with a tab"},
		{ParseYAML, "a: 1\nb: [1, 2\nc: 3", "starts on line 2"},
		{ParseYAML, "a: 1\nb: \x01", "line 2: invalid YAML"},
		{ParseYAML, "a: 1\n---\nb: 2", "a second YAML document"},
		{ParseYAML, "# nothing", "empty"},
		{ParseYAML, "a: {<<: 1}", "merges only mappings"},
		{ParseYAML, "a: &a [*a]", "line 1"},
		{ParseYAML, strings.Repeat("[", 100) + strings.Repeat("]", 100), "nested deeper"},
		{ParseYAML, bomb, "aliases"},
		{ParseYAML, "[" + strings.Repeat("1,", 2*MaxValues) + "1]", "limit of 1000000 values"},
	} {
		if _, err := c.parse(c.source); err == nil || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%.40q: got %v, want %q", c.source, err, c.want)
		}
	}
}

// plain is the tree as encoding/json would give it, with scalars as text.
func plain(value any) any {
	switch v := value.(type) {
	case map[string]any:
		for key := range v {
			v[key] = plain(v[key])
		}
	case []any:
		for i := range v {
			v[i] = plain(v[i])
		}
	case json.Number, bool:
		return fmt.Sprint(v)
	}
	return value
}

func FuzzJSONAgreesWithTheStandardLibrary(f *testing.F) {
	f.Add(`{"a": [1.5e3, true, null, {"b": "\ud83d\ude00\\"}], "": {}}`)
	f.Fuzz(func(t *testing.T, source string) {
		root, err := ParseJSON(source)
		if !json.Valid([]byte(source)) || !utf8.ValidString(source) || strings.Count(source, "[")+strings.Count(source, "{") > MaxDepth {
			return
		}
		if err != nil {
			t.Fatal(err)
		}
		var want, got any
		decoder := json.NewDecoder(strings.NewReader(source))
		decoder.UseNumber()
		if decoder.Decode(&want) != nil || json.Unmarshal(root.JSON(), &got) != nil || !reflect.DeepEqual(got, plain(want)) {
			t.Errorf("got %v, want %v", got, want)
		}
	})
}

func FuzzWrittenStringsReadBack(f *testing.F) {
	for _, s := range []string{"plain words", "null", "1.5", "a: b # c", " x ", "\x1b\u2028\ufeff", "- [", "😀", strings.Repeat("long ", 40)} {
		f.Add(s)
	}
	f.Fuzz(func(t *testing.T, s string) {
		if !utf8.ValidString(s) {
			return
		}
		inner, root := Node{Kind: Map}, Node{Kind: Map}
		inner.Add("name", NewString(s))
		inner.Add("rows", NewList([]string{s, s}, NewString))
		root.Add("list", Node{Kind: List, Items: []Node{inner, inner}})
		if back, err := ParseYAML(string(root.YAML())); err != nil || string(back.JSON()) != string(root.JSON()) {
			t.Errorf("%s came back as %v, %v", root.YAML(), back, err)
		}
	})
}
