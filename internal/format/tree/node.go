package tree

import (
	"strconv"
	"strings"

	"github.com/obca/obca/internal/format/text"
)

// The limits on a document. An alias counts as all that it stands for.
const (
	MaxDepth  = 64
	MaxValues = 1_000_000
)

// Kind tells what a Node holds.
type Kind uint8

// Readers give every scalar the kind String, since people quote numbers and
// leave names bare. Number marks a scalar that is written without quotes.
const (
	Null Kind = iota
	String
	Number
	List
	Map
)

// Node is one value of a document.
type Node struct {
	Kind  Kind
	Line  int
	Key   string // if the parent is a Map
	Text  string // of a scalar
	Items []Node // of a List or a Map
}

// Get returns the entry of a Map under a key in any letter case, or nil.
func (n *Node) Get(key string) *Node {
	if n == nil || n.Kind != Map {
		return nil
	}
	for i := range n.Items {
		if k := n.Items[i].Key; k == key || text.Keyword(k) == key {
			return &n.Items[i]
		}
	}
	return nil
}

// LineOf returns the line of the value at a path such as a.b[2].c, or of the
// longest start of the path that exists.
func (n *Node) LineOf(path string) int {
	for step := range strings.FieldsFuncSeq(path, func(r rune) bool { return r == '.' || r == '[' || r == ']' }) {
		next := n.Get(step)
		if i, err := strconv.Atoi(step); err == nil && n.Kind == List && i >= 0 && i < len(n.Items) {
			next = &n.Items[i]
		}
		if next == nil {
			break
		}
		n = next
	}
	return n.Line
}

// Add appends an entry to a Map.
func (n *Node) Add(key string, value Node) {
	value.Key = key
	n.Items = append(n.Items, value)
}

// NewString returns a scalar that is written as text.
func NewString(s string) Node { return Node{Kind: String, Text: s} }

// NewNumber returns a scalar that is written as a number.
func NewNumber(v float64) Node { return Node{Kind: Number, Text: text.FormatNumber(v)} }

// NewList returns the List of what f makes of each value.
func NewList[T any](values []T, f func(T) Node) Node {
	list := Node{Kind: List, Items: make([]Node, len(values))}
	for i, v := range values {
		list.Items[i] = f(v)
	}
	return list
}

// budget counts a document's values against the limits.
type budget struct{ values int }

func (b *budget) spend(line, depth int) error {
	if b.values++; b.values > MaxValues {
		return text.Errorf(line, "the document has more than the limit of %d values, counting what aliases stand for", MaxValues)
	}
	if depth > MaxDepth {
		return text.Errorf(line, "the document is nested deeper than the limit of %d levels", MaxDepth)
	}
	return nil
}

// NewBool returns a scalar that is written as true or false.
func NewBool(v bool) Node { return Node{Kind: Number, Text: strconv.FormatBool(v)} }
