package tree

import (
	"errors"
	"io"
	"strings"

	"go.yaml.in/yaml/v4"

	"github.com/obca/obca/internal/format/text"
)

// ParseYAML reads one YAML document, with its aliases and merge keys expanded.
func ParseYAML(source string) (*Node, error) {
	// The library builds its own tree first, so bound that before it starts.
	marks := 0
	for _, mark := range []string{",", ":", "[", "{", "- ", "-\n", "?\n", "? "} {
		marks += strings.Count(source, mark)
	}
	if marks > 2*MaxValues {
		return nil, text.Errorf(0, "the document has more than the limit of %d values", MaxValues)
	}
	var root *Node
	decoder := yaml.NewDecoder(strings.NewReader(source))
	for {
		var document yaml.Node
		switch err := decoder.Decode(&document); {
		case errors.Is(err, io.EOF) && root == nil:
			return nil, text.Errorf(0, "the input is empty but for comments")
		case errors.Is(err, io.EOF):
			return root, nil
		case err != nil:
			return nil, syntaxError(source, err)
		}
		if len(document.Content) == 0 || isNull(document.Content[0]) {
			continue
		}
		if root != nil {
			return nil, text.Errorf(document.Line, "a second YAML document starts here: a file holds one")
		}
		n, err := new(budget).expand(document.Content[0], 0)
		if err != nil {
			return nil, err
		}
		root = &n
	}
}

func syntaxError(source string, err error) error {
	e, ok := errors.AsType[*yaml.LoadError](err)
	if !ok {
		return text.Errorf(0, "invalid YAML: %v", err)
	}
	line := e.Mark.Line
	if line == 0 {
		line = 1 + strings.Count(source[:min(max(e.Mark.Index, 0), len(source))], "\n")
	}
	number := 0
	for content := range strings.Lines(source) {
		if number++; number == line && strings.HasPrefix(strings.TrimLeft(content, " "), "\t") {
			return text.Errorf(line, "invalid YAML: this line is indented with a tab; use spaces")
		}
	}
	if from := e.ContextMark.Line; from > 0 && from != line {
		return text.Errorf(line, "invalid YAML: %s, %s that starts on line %d", e.Message, e.ContextMsg, from)
	}
	return text.Errorf(line, "invalid YAML: %s", e.Message)
}

func isNull(y *yaml.Node) bool { return y.Kind == yaml.ScalarNode && y.ShortTag() == "!!null" }

func (b *budget) expand(y *yaml.Node, depth int) (Node, error) {
	n := Node{Line: y.Line}
	err := b.spend(y.Line, depth)
	switch {
	case err != nil || isNull(y):
	case y.Kind == yaml.AliasNode:
		return b.expand(y.Alias, depth+1)
	case y.Kind == yaml.MappingNode:
		n.Kind = Map
		n.Items, err = b.entries(y.Content, depth+1)
	case y.Kind == yaml.SequenceNode:
		n.Kind, n.Items = List, make([]Node, len(y.Content))
		for i := 0; i < len(n.Items) && err == nil; i++ {
			n.Items[i], err = b.expand(y.Content[i], depth+1)
		}
	default:
		n.Kind, n.Text = String, y.Value
	}
	return n, err
}

// entries expands a mapping, given as its keys and values in turn.
func (b *budget) entries(content []*yaml.Node, depth int) ([]Node, error) {
	entries := make([]Node, 0, len(content)/2)
	var merged []Node
	for i := 0; i+1 < len(content); i += 2 {
		key := content[i]
		if key.Kind != yaml.ScalarNode {
			return nil, text.Errorf(key.Line, "a key must be a word")
		}
		value, err := b.expand(content[i+1], depth)
		if err != nil {
			return nil, err
		}
		value.Key, value.Line = key.Value, key.Line
		switch {
		case key.Value != "<<":
			entries = append(entries, value)
		case value.Kind == List:
			merged = append(merged, value.Items...)
		default:
			merged = append(merged, value)
		}
	}
	return merge(entries, merged)
}

// merge adds the entries of other mappings under the keys that are still free.
func merge(entries, mappings []Node) ([]Node, error) {
	if len(mappings) == 0 {
		return entries, nil
	}
	taken := make(map[string]bool, len(entries))
	for _, e := range entries {
		taken[text.Keyword(e.Key)] = true
	}
	for _, m := range mappings {
		if m.Kind != Map {
			return nil, text.Errorf(m.Line, "<< merges only mappings")
		}
		for _, e := range m.Items {
			if key := text.Keyword(e.Key); !taken[key] {
				taken[key] = true
				entries = append(entries, e)
			}
		}
	}
	return entries, nil
}
