package compat

import (
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"os/exec"
	"strings"
	"testing"
)

func TestTheLibraryKeepsItsExportedNames(t *testing.T) {
	listing, err := exec.Command("go", "-C", "../../..", "list", "-export", "-f", `{{if ne .Name "main"}}{{.ImportPath}} {{.Export}}{{end}}`, "./...").Output()
	if err != nil {
		t.Fatal(err)
	}
	var features []string
	for line := range strings.Lines(string(listing)) {
		path, compiled, _ := strings.Cut(strings.TrimSpace(line), " ")
		if strings.Contains(path, "/internal/") || strings.Contains(path, "/node_modules/") {
			continue
		}
		p, err := importer.ForCompiler(token.NewFileSet(), "gc", func(string) (io.ReadCloser, error) { return os.Open(compiled) }).Import(path)
		if err != nil {
			t.Fatal(err)
		}
		for _, name := range p.Scope().Names() {
			if object := p.Scope().Lookup(name); object.Exported() {
				features = append(features, featuresOf(p.Name()+"."+name, object)...)
			}
		}
	}
	if err := Compare("../../../api/library.txt", features); err != nil {
		t.Error(err)
	}
}

func featuresOf(name string, object types.Object) []string {
	switch o := object.(type) {
	case *types.Const:
		return []string{fmt.Sprintf("%s const %s = %s", name, spell(o.Type()), o.Val())}
	case *types.TypeName:
		return typeFeatures(name, o.Type())
	}
	return []string{name + " " + spell(object.Type())}
}

func typeFeatures(name string, t types.Type) (features []string) {
	kind := spell(t.Underlying())
	switch u := t.Underlying().(type) {
	case *types.Interface:
		if kind = "interface"; types.NewMethodSet(t).Len() == len(methods(name, t)) { // users can implement it
			kind = spell(u)
		}
	case *types.Struct:
		kind = "struct"
		for i := range u.NumFields() {
			if field := u.Field(i); field.Exported() {
				features = append(features, strings.TrimSpace(fmt.Sprintf("%s.%s %s %s", name, field.Name(), spell(field.Type()), u.Tag(i))))
			}
		}
	}
	if features = append(features, name+" type "+kind); types.Comparable(t) {
		features = append(features, name+" is comparable")
	}
	return append(append(features, methods(name, t)...), methods(name+"*", types.NewPointer(t))...)
}

func methods(name string, t types.Type) (features []string) {
	for method := range types.NewMethodSet(t).Methods() {
		if method.Obj().Exported() {
			features = append(features, name+"."+method.Obj().Name()+" "+spell(method.Type()))
		}
	}
	return features
}

// spell leaves out the names of parameters, which may change.
func spell(t types.Type) string {
	if f, ok := t.(*types.Signature); ok {
		unnamed := func(list *types.Tuple) *types.Tuple {
			var variables []*types.Var
			for v := range list.Variables() {
				variables = append(variables, types.NewParam(0, nil, "", v.Type()))
			}
			return types.NewTuple(variables...)
		}
		t = types.NewSignatureType(nil, nil, nil, unnamed(f.Params()), unnamed(f.Results()), f.Variadic())
	}
	return types.TypeString(t, (*types.Package).Name)
}
