package world_test

import (
	"bytes"
	"encoding/json"
	"go/ast"
	"go/importer"
	"go/parser"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

const worldPath = "github.com/obca/obca/internal/world"

// isShared reports whether a type is one of those that must not change.
func isShared(t types.Type) bool {
	return slices.Contains([]string{worldPath + ".World", worldPath + ".Scene", worldPath + ".Vehicle"}, t.String())
}

func pointee(t types.Type) types.Type {
	if pointer, ok := t.Underlying().(*types.Pointer); ok {
		return pointer.Elem()
	}
	return t
}

// isInShared reports whether an expression is a field of a shared value, or lies behind one.
func isInShared(info *types.Info, e ast.Expr) bool {
	switch e := ast.Unparen(e).(type) {
	case *ast.IndexExpr:
		return isInShared(info, e.X)
	case *ast.SliceExpr:
		return isInShared(info, e.X)
	case *ast.StarExpr:
		return isInShared(info, e.X)
	case *ast.SelectorExpr:
		selection := info.Selections[e]
		if selection == nil || selection.Kind() != types.FieldVal {
			return false
		}
		owner := pointee(selection.Recv())
		for _, field := range selection.Index() { // through embedded fields
			if isShared(owner) {
				return true
			}
			owner = pointee(owner.Underlying().(*types.Struct).Field(field).Type())
		}
		return isInShared(info, e.X)
	}
	return false
}

// writes returns where a file writes to a shared value, or copies one.
func writes(info *types.Info, file *ast.File) (found []token.Pos) {
	ast.Inspect(file, func(node ast.Node) bool {
		var written []ast.Expr
		switch n := node.(type) {
		case *ast.AssignStmt:
			written = n.Lhs
		case *ast.IncDecStmt:
			written = []ast.Expr{n.X}
		case *ast.CallExpr:
			if name, ok := n.Fun.(*ast.Ident); ok && (name.Name == "copy" || name.Name == "clear") {
				written = n.Args[:1]
			}
		case *ast.StarExpr:
			if of := info.Types[n]; of.IsValue() && isShared(of.Type) {
				found = append(found, n.Pos())
			}
		}
		if slices.ContainsFunc(written, func(e ast.Expr) bool { return isInShared(info, e) }) {
			found = append(found, node.Pos())
		}
		return true
	})
	return found
}

type listedPackage struct {
	ImportPath, Dir, Export string
	GoFiles, Deps           []string
}

// listPackages returns the module's packages, and an importer for all that they need.
func listPackages(t *testing.T, positions *token.FileSet) (all []listedPackage, _ types.Importer) {
	t.Helper()
	listing, err := exec.Command("go", "-C", "../..", "list", "-export", "-deps", "-json=ImportPath,Dir,Export,GoFiles,Deps", "./...").Output()
	if err != nil {
		t.Fatal(err)
	}
	compiled := map[string]string{}
	for decoder := json.NewDecoder(bytes.NewReader(listing)); decoder.More(); {
		var p listedPackage
		if err := decoder.Decode(&p); err != nil {
			t.Fatal(err)
		}
		all, compiled[p.ImportPath] = append(all, p), p.Export
	}
	return all, importer.ForCompiler(positions, "gc", func(path string) (io.ReadCloser, error) { return os.Open(compiled[path]) })
}

func TestNoOtherPackageWritesToAWorldOrCopiesOne(t *testing.T) {
	positions := token.NewFileSet()
	packages, imports := listPackages(t, positions)
	// inspect reads the files of one package, or the text if that is not nil.
	inspect := func(t *testing.T, dir string, names []string, text any) (found []token.Pos) {
		var files []*ast.File
		for _, name := range names {
			file, err := parser.ParseFile(positions, filepath.Join(dir, name), text, parser.SkipObjectResolution)
			if err != nil {
				t.Fatal(err)
			}
			files = append(files, file)
		}
		info := &types.Info{Types: map[ast.Expr]types.TypeAndValue{}, Selections: map[*ast.SelectorExpr]*types.Selection{}}
		if _, err := (&types.Config{Importer: imports}).Check(dir, positions, files, info); err != nil {
			t.Fatal(err)
		}
		for _, file := range files {
			found = append(found, writes(info, file)...)
		}
		return found
	}

	for statement, forbidden := range map[string]bool{
		"w.Bounded = false": true, "w.Min.X++": true, "w.Bodies[0].Reach *= 2": true, "w.Pairs = nil": true,
		"w.Margin = 1": true, "copy(w.Start[1:], w.Goal.State)": true, "s := w.Scene; s.Exact = nil": true, "_ = *w": true,
		"outer := struct{ *world.World }{w}; outer.Model.Dim = 3": true,
		"q := w.Query; q.Margin = 1; w = w.Asking(q)":             false,
		"outer := struct{ w *world.World }{}; outer.w = w":        false,
	} {
		text := strings.Join([]string{"package p", `import "` + worldPath + `"`, "func f(w *world.World) { " + statement + " }"}, "\n")
		if found := inspect(t, "p", []string{"p.go"}, text); len(found) > 0 != forbidden {
			t.Errorf("%s: found %d writes", statement, len(found))
		}
	}

	for _, p := range packages {
		if !slices.Contains(p.Deps, worldPath) {
			continue
		}
		for _, at := range inspect(t, p.Dir, p.GoFiles, nil) {
			t.Errorf("%s writes to a world or copies one: use Asking, Among or For", positions.Position(at))
		}
	}
}
