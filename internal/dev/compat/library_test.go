package compat

import (
	"fmt"
	"go/types"
	"strings"
	"testing"

	"golang.org/x/tools/go/packages"
)

func TestTheLibraryKeepsItsExportedNames(t *testing.T) {
	all, err := packages.Load(&packages.Config{Mode: packages.NeedName, Dir: "../../.."}, "./...")
	if err != nil {
		t.Fatal(err)
	}
	var public []string
	for _, p := range all {
		if p.Name != "main" && !strings.Contains(p.PkgPath, "/internal/") && !strings.Contains(p.PkgPath, "/node_modules/") {
			public = append(public, p.PkgPath)
		}
	}
	loaded, err := packages.Load(&packages.Config{Mode: packages.NeedName | packages.NeedTypes}, public...)
	if err != nil || packages.PrintErrors(loaded) > 0 {
		t.Fatal("the packages do not load: ", err)
	}
	var features []string
	for _, p := range loaded {
		for _, name := range p.Types.Scope().Names() {
			if object := p.Types.Scope().Lookup(name); object.Exported() {
				features = append(features, featuresOf(p.Name+"."+name, object)...)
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
