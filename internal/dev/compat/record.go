package compat

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"slices"
	"strings"
)

// recordSwitch is the environment variable that has new features recorded.
const recordSwitch = "OBCA_RECORD"

// Compare returns an error unless the features are those in the record at path.
// With OBCA_RECORD=1 it adds new ones to the record. It never removes any.
func Compare(path string, features []string) error {
	data, err := os.ReadFile(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	recorded := strings.FieldsFunc(string(data), func(r rune) bool { return r == '\n' || r == '\r' })
	if lost := without(recorded, features); len(lost) > 0 {
		return fmt.Errorf("this change would break programs that use:\n%s", strings.Join(lost, "\n"))
	}
	added := without(features, recorded)
	switch {
	case len(added) == 0:
		return nil
	case os.Getenv(recordSwitch) != "1":
		return fmt.Errorf("to promise these for ever, run the test with %s=1:\n%s", recordSwitch, strings.Join(added, "\n"))
	}
	return os.WriteFile(path, []byte(strings.Join(slices.Compact(slices.Sorted(slices.Values(features))), "\n")+"\n"), 0o666)
}

func without(lines, others []string) []string {
	return slices.DeleteFunc(slices.Clone(lines), func(line string) bool { return slices.Contains(others, line) })
}
