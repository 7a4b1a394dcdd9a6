package text

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Number reads a finite decimal number that has a point, not a comma.
func Number(s string) (float64, error) {
	v, err := strconv.ParseFloat(s, 64)
	if err != nil {
		v, err = strconv.ParseFloat(narrow(s), 64)
	}
	if err != nil || math.IsNaN(v) || math.IsInf(v, 0) || strings.ContainsAny(s, "xXｘＸ") {
		return 0, notANumber(s)
	}
	return v, nil
}

func notANumber(s string) error {
	word, hint := Keyword(s), ""
	switch {
	case word == "":
		return errors.New("expected a number, found nothing")
	case strings.HasSuffix(word, "°") || strings.HasSuffix(word, "deg"):
		hint = ": give angles in radians, without a unit"
	case strings.HasSuffix(word, "-") || word[0] == '(':
		hint = ": write a negative number with its minus sign first"
	case strings.Contains(word, ","):
		hint = ": write it with a decimal point and no thousands separator"
	}
	return fmt.Errorf("expected a finite number, found %s%s", Quote(s), hint)
}

// FormatNumber writes v with the fewest digits that read back the same, in a
// form that JSON, YAML 1.1 and YAML 1.2 all take for a number.
func FormatNumber(v float64) string {
	if v == 0 {
		return "0"
	}
	if size := math.Abs(v); size >= 1e-6 && size < 1e21 {
		return strconv.FormatFloat(v, 'f', -1, 64)
	}
	s := strconv.FormatFloat(v, 'e', -1, 64)
	if !strings.Contains(s, ".") {
		s = strings.Replace(s, "e", ".0e", 1)
	}
	return s
}
