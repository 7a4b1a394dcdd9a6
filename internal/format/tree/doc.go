// Package tree holds a YAML or JSON document as one kind of tree whose nodes
// know their lines, and reads and writes both syntaxes.
package tree
