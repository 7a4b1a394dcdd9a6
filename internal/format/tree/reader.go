package tree

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/obca/obca/internal/format/text"
)

// Reader takes typed values from a tree. It keeps the first fault and answers
// with zero values, so that its caller checks once, at the end. A nil node is
// one that was left out: it reads as zero and is no fault.
type Reader struct {
	Root *Node
	err  *text.Error

	unpacked int // the values made from packed arrays
}

// Err returns the first fault.
func (r *Reader) Err() error {
	if r.err == nil {
		return nil
	}
	return r.err
}

// Failf records a fault at a node.
func (r *Reader) Failf(n *Node, format string, args ...any) {
	if r.err == nil {
		r.err = &text.Error{Line: n.Line, Path: r.PathTo(n), Message: fmt.Sprintf(format, args...)}
	}
}

// PathTo returns that of a node, such as a.b[2].c.
func (r *Reader) PathTo(n *Node) string {
	path, _ := r.Root.pathTo(n)
	return strings.TrimPrefix(path, ".")
}

func (n *Node) pathTo(target *Node) (string, bool) {
	for i := range n.Items {
		rest, found := n.Items[i].pathTo(target)
		switch {
		case found && n.Kind == Map:
			return "." + text.Keyword(n.Items[i].Key) + rest, true
		case found:
			return "[" + strconv.Itoa(i) + "]" + rest, true
		}
	}
	return "", n == target
}

func (r *Reader) is(n *Node, kind Kind, wanted string) bool {
	if n != nil && n.Kind != kind {
		found := [...]string{Null: "nothing", String: text.Quote(n.Text), Number: n.Text, List: "a list", Map: "a mapping"}
		r.Failf(n, "expected %s, found %s", wanted, found[n.Kind])
	}
	return n != nil && r.err == nil
}

// Given returns nil for an empty value, where that is the same as none.
func Given(n *Node) *Node {
	if n != nil && n.Kind == Null {
		return nil
	}
	return n
}

// Mapping reports whether n is a Map with no key twice and none but the known.
func (r *Reader) Mapping(n *Node, known ...string) bool {
	if n != nil && n.Kind != Map {
		return r.is(n, Map, "a mapping with keys such as "+text.List(known[:min(len(known), 4)], "and"))
	}
	for i := 0; n != nil && r.err == nil && i < len(n.Items); i++ {
		item := &n.Items[i]
		key := text.Keyword(item.Key)
		if !slices.Contains(known, key) {
			r.Failf(n, "unknown key %s: %s", text.Quote(item.Key), adviseOnKey(item, known))
			r.err.Line = item.Line
		} else if first := n.Get(key); first != item {
			r.Failf(item, "the key is given twice, first on line %d", first.Line)
		}
	}
	return n != nil && r.err == nil
}

func adviseOnKey(item *Node, known []string) string {
	if strings.Contains(item.Key, ":") {
		return "put a space after the colon"
	}
	if _, err := text.Number(item.Key); err == nil && item.Kind == Null {
		return "write numbers with a decimal point, not a comma"
	}
	return text.Suggest(item.Key, known)
}

// Need returns an entry that must be there.
func (r *Reader) Need(n *Node, key string) *Node {
	entry := n.Get(key)
	if n != nil && entry == nil {
		r.Failf(n, "the key %q is missing", key)
	}
	return entry
}

// Text reads a scalar.
func (r *Reader) Text(n *Node) string {
	if !r.is(n, String, "text") {
		return ""
	}
	return strings.Clone(n.Text) // a slice of the source would keep all of it alive
}

// Choice reads one of the known keywords.
func (r *Reader) Choice(n *Node, known ...string) string {
	word := text.Keyword(r.Text(n))
	if n != nil && !slices.Contains(known, word) {
		r.Failf(n, "unknown value %s: %s", text.Quote(n.Text), text.Suggest(word, known))
		return ""
	}
	return word
}

// Number reads a finite number, quoted or not.
func (r *Reader) Number(n *Node) float64 {
	if !r.is(n, String, "a number") {
		return 0
	}
	v, err := text.Number(n.Text)
	if err != nil {
		r.Failf(n, "%v", err)
	}
	return v
}

// Count reads a whole number that is not negative.
func (r *Reader) Count(n *Node) int {
	v := r.Number(n)
	if v < 0 || v > 1e9 || v != float64(int(v)) {
		r.Failf(n, "expected a whole number, found %s", text.Quote(n.Text))
		return 0
	}
	return int(v)
}

// Numbers reads a list of numbers.
func (r *Reader) Numbers(n *Node) []float64 { return Each(r, n, "a list of numbers", r.Number) }

// Triple reads a list of three numbers, whose names it is given for its message.
func (r *Reader) Triple(n *Node, names string) (triple [3]float64) {
	numbers := r.Numbers(n)
	if n != nil && len(numbers) != len(triple) {
		r.Failf(n, "expected 3 numbers, [%s], found %d", names, len(numbers))
	}
	copy(triple[:], numbers)
	return triple
}

// Items returns those of a List, or of a packed array.
func (r *Reader) Items(n *Node, wanted string) []Node {
	r.Unpack(n)
	if !r.is(n, List, wanted) {
		return nil
	}
	return n.Items
}

// Each reads every one of the Items with read.
func Each[T any](r *Reader, n *Node, wanted string, read func(*Node) T) []T {
	items := r.Items(n, wanted)
	if len(items) == 0 {
		return nil
	}
	values := make([]T, len(items))
	for i := 0; i < len(values) && r.err == nil; i++ {
		values[i] = read(&items[i])
	}
	return values
}
