package text

import (
	"strconv"
	"strings"
	"unicode"
)

// Keyword folds the ways to type one keyword: letter case, full-width letters
// and surrounding space.
func Keyword(s string) string {
	for i := range len(s) {
		if c := s[i]; c < '_' || c > 'z' { // nearly every key is folded already
			return strings.ToLower(narrow(s))
		}
	}
	return s
}

// narrow trims s, and maps full-width forms and typographic minus signs to ASCII.
func narrow(s string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r >= '！' && r <= '～':
			return r - '！' + '!'
		case r == '−' || r == '–':
			return '-'
		}
		return r
	}, strings.TrimSpace(s))
}

// Plain replaces each character that could steer a terminal, break a line or
// reorder the text around it.
func Plain(s string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r == '\n' || r == '\t' || r == '\r' || r == '\u2028' || r == '\u2029':
			return ' '
		case unicode.IsControl(r) || unicode.Is(unicode.Bidi_Control, r):
			return unicode.ReplacementChar
		}
		return r
	}, s)
}

// Quote quotes the start of s for a message.
func Quote(s string) string {
	const longest = 60
	count := 0
	for i := range s {
		if count++; count > longest {
			return strconv.Quote(s[:i] + "…")
		}
	}
	return strconv.Quote(s)
}

// Suggest says what could stand in place of an unknown word: the nearest known
// one if it is near, or else all of them.
func Suggest(word string, known []string) string {
	word = Keyword(word)
	best, least := "", 2+len(word)/4
	for _, k := range known {
		if len(word) > 2*len(k)+2 {
			continue
		}
		if d := editDistance(word, k); d < least && d < max(len(word), len(k)) {
			best, least = k, d
		}
	}
	if best != "" {
		return "did you mean " + strconv.Quote(best) + "?"
	}
	return "expected " + List(known, "or")
}

// List joins words as in "a, b or c".
func List(words []string, conjunction string) string {
	last := len(words) - 1
	if last < 1 {
		return strings.Join(words, "")
	}
	return strings.Join(words[:last], ", ") + " " + conjunction + " " + words[last]
}

// editDistance counts the insertions, deletions, replacements and swaps of
// neighbours that turn a into b.
func editDistance(a, b string) int {
	d := make([][]int, len(a)+1)
	for i := range d {
		d[i] = make([]int, len(b)+1)
		for j := range d[i] {
			if i == 0 || j == 0 {
				d[i][j] = i + j
				continue
			}
			replace := d[i-1][j-1]
			if a[i-1] != b[j-1] {
				replace++
			}
			d[i][j] = min(replace, d[i-1][j]+1, d[i][j-1]+1)
			if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				d[i][j] = min(d[i][j], d[i-2][j-2]+1)
			}
		}
	}
	return d[len(a)][len(b)]
}
