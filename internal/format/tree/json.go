package tree

import (
	"encoding/json"
	"slices"
	"strings"

	"github.com/obca/obca/internal/format/text"
)

// ParseJSON reads JSON. It also takes the // comments and trailing commas that
// editors allow.
func ParseJSON(source string) (*Node, error) {
	p := jsonParser{rest: source, line: 1}
	root, err := p.value(0)
	if err != nil {
		return nil, err
	}
	if p.peek(); p.rest != "" {
		return nil, p.unexpected("the end of the document")
	}
	return &root, nil
}

type jsonParser struct {
	budget
	rest    string
	line    int
	pending []Node // the items of all open containers, so that each is allocated once
}

// peek skips space and comments, and returns the next byte, or 0 at the end.
func (p *jsonParser) peek() byte {
	for p.rest != "" {
		switch c := p.rest[0]; {
		case c == '\n':
			p.line++
			p.rest = p.rest[1:]
		case c == ' ' || c == '\t' || c == '\r':
			p.rest = p.rest[1:]
		case c == '/' && strings.HasPrefix(p.rest, "//"):
			comment, _, _ := strings.Cut(p.rest, "\n")
			p.rest = p.rest[len(comment):]
		default:
			return c
		}
	}
	return 0
}

func (p *jsonParser) take(c byte) bool {
	if p.peek() != c {
		return false
	}
	p.rest = p.rest[1:]
	return true
}

func (p *jsonParser) unexpected(wanted string) error {
	if p.rest == "" {
		return text.Errorf(p.line, "invalid JSON: expected %s, but the input ends", wanted)
	}
	found, _, _ := strings.Cut(p.rest, "\n")
	return text.Errorf(p.line, "invalid JSON: expected %s, found %s", wanted, text.Quote(found))
}

func (p *jsonParser) value(depth int) (Node, error) {
	first := p.peek()
	n := Node{Kind: String, Line: p.line}
	err := p.spend(p.line, depth)
	switch {
	case err != nil:
	case first == '{':
		n.Kind = Map
		n.Items, err = p.items('}', depth)
	case first == '[':
		n.Kind = List
		n.Items, err = p.items(']', depth)
	case first == '"':
		n.Text, err = p.quoted()
	default:
		if n.Text, err = p.bare(); n.Text == "null" {
			n.Kind, n.Text = Null, ""
		}
	}
	return n, err
}

func (p *jsonParser) items(closing byte, depth int) ([]Node, error) {
	p.rest = p.rest[1:]
	first := len(p.pending)
	for !p.take(closing) {
		item, err := p.item(closing == '}', depth+1)
		if err != nil {
			return nil, err
		}
		p.pending = append(p.pending, item)
		if !p.take(',') && p.peek() != closing {
			return nil, p.unexpected("a comma or " + string(closing))
		}
	}
	items := slices.Clone(p.pending[first:])
	p.pending = p.pending[:first]
	return items, nil
}

func (p *jsonParser) item(keyed bool, depth int) (Node, error) {
	if !keyed {
		return p.value(depth)
	}
	if p.peek() != '"' {
		return Node{}, p.unexpected("a key in double quotes")
	}
	line := p.line
	key, err := p.quoted()
	if err != nil {
		return Node{}, err
	}
	if !p.take(':') {
		return Node{}, p.unexpected("a colon")
	}
	item, err := p.value(depth)
	item.Key, item.Line = key, line
	return item, err
}

func (p *jsonParser) quoted() (string, error) {
	escaped := false
	for i := 1; i < len(p.rest) && p.rest[i] != '\n'; i++ {
		switch p.rest[i] {
		case '\\':
			escaped = true
			i++
		case '"':
			token := p.rest[:i+1]
			p.rest = p.rest[i+1:]
			if escaped {
				return p.unescape(token)
			}
			return token[1:i], nil
		}
	}
	return "", text.Errorf(p.line, "invalid JSON: a string has no closing quote")
}

func (p *jsonParser) unescape(token string) (string, error) {
	var s string
	if json.Unmarshal([]byte(token), &s) != nil {
		return "", text.Errorf(p.line, `invalid JSON: a bad escape in %s; write a backslash as \\`, text.Quote(token[1:len(token)-1]))
	}
	return s, nil
}

// bare reads a number or a keyword. The reader of the value judges its spelling,
// since it can name the key.
func (p *jsonParser) bare() (string, error) {
	end := 0
	for end < len(p.rest) && isBare(p.rest[end]) {
		end++
	}
	if end == 0 {
		return "", p.unexpected("a value")
	}
	word := p.rest[:end]
	p.rest = p.rest[end:]
	return word, nil
}

func isBare(c byte) bool {
	return c >= '0' && c <= '9' || c == '.' || c == '-' || c == '+' || c >= 'a' && c <= 'z' || c >= 'A' && c <= 'Z'
}
