package tree

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
)

// JSON writes the tree as compact JSON.
func (n *Node) JSON() []byte { return n.appendFlow(nil, syntax{",", ":", appendQuoted}) }

// YAML writes a Map as YAML: on one line what fits on one, and the rest in blocks.
func (n *Node) YAML() []byte { return n.appendBlock(nil, 0, false) }

// syntax is what differs between JSON and YAML's flow style.
type syntax struct {
	comma, colon string
	appendString func([]byte, string) []byte
}

func (n *Node) appendFlow(out []byte, s syntax) []byte {
	brackets := "[]"
	switch n.Kind {
	case Null:
		return append(out, "null"...)
	case Number:
		return append(out, n.Text...)
	case String:
		return s.appendString(out, n.Text)
	case Map:
		brackets = "{}"
	}
	out = append(out, brackets[0])
	for i := range n.Items {
		if i > 0 {
			out = append(out, s.comma...)
		}
		if n.Kind == Map {
			out = append(s.appendString(out, n.Items[i].Key), s.colon...)
		}
		out = n.Items[i].appendFlow(out, s)
	}
	return append(out, brackets[1])
}

const lineWidth = 110

// appendBlock writes each item on a line of its own. If continued, the first
// goes on the current line, after a dash.
func (n *Node) appendBlock(out []byte, indent int, continued bool) []byte {
	for i := range n.Items {
		item := &n.Items[i]
		if i > 0 || !continued {
			out = append(out, strings.Repeat(" ", indent)...)
		}
		if n.Kind == Map {
			out = append(appendYAMLString(out, item.Key), ':')
		} else {
			out = append(out, '-')
		}
		flow := item.appendFlow(nil, syntax{", ", ": ", appendYAMLString})
		switch {
		case len(item.Items) == 0 || indent+len(item.Key)+len(flow) < lineWidth && !item.readsBetterAsBlock():
			out = append(append(append(out, ' '), flow...), '\n')
		case n.Kind == List:
			out = item.appendBlock(append(out, ' '), indent+2, true)
		default:
			out = item.appendBlock(append(out, '\n'), indent+2, false)
		}
	}
	return out
}

// readsBetterAsBlock holds for lists of anything but numbers and points.
func (n *Node) readsBetterAsBlock() bool {
	return n.Kind == List && (n.Items[0].Kind == Map || n.Items[0].Kind == String)
}

func appendYAMLString(out []byte, s string) []byte {
	reserved := []string{"null", "true", "false", "yes", "no", "on", "off"}
	plain := s != "" && !strings.HasSuffix(s, " ") && !slices.Contains(reserved, strings.ToLower(s))
	for i, r := range s {
		plain = plain && (unicode.IsLetter(r) || i > 0 && (unicode.IsDigit(r) || strings.ContainsRune(" _-./", r)))
	}
	if plain {
		return append(out, s...)
	}
	return appendQuoted(out, s)
}

// appendQuoted writes a string that both JSON and YAML read, with every
// character that does not print escaped.
func appendQuoted(out []byte, s string) []byte {
	out = append(out, '"')
	for _, r := range s {
		switch {
		case r == '"' || r == '\\':
			out = append(out, '\\', byte(r))
		case r <= 0xffff && !unicode.IsPrint(r):
			out = fmt.Appendf(out, `\u%04x`, r)
		default:
			out = append(out, string(r)...)
		}
	}
	return append(out, '"')
}
