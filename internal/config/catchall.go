package config

import (
	"fmt"
	"regexp"
	"strings"
)

// This file finds a pattern that needs no character of a name, though it is not written as a catch-all.

// straySign is a sign that can make all of a pattern optional.
type straySign struct {
	shape        *regexp.Regexp // in the pattern's structure
	problem, fix string
}

var (
	strayBar = &straySign{
		shape:   regexp.MustCompile(`(^|\||\((\?[^:>)]*[:>)])?)[$^]*\||\|[$^]*(\)|$)`),
		problem: "has an empty alternative",
		fix:     "remove the stray |",
	}
	strayStar = &straySign{
		shape:   regexp.MustCompile(`\((\?[^:>)]*[:>])?[\pL\pN _|^$－-]+\)\*`),
		problem: "has a * after a group, which makes the group optional",
		fix:     "remove that *",
	}
	onlyAnchors = regexp.MustCompile(`^[$^]*$`)
	// endOfWord, such as (-|$) or (^|[-_]), has a bare anchor on purpose.
	endOfWord = regexp.MustCompile(`\((\?:)?([$^]\|[-_.|]+|[-_.|]+\|[$^])\)`)
)

// findStraySign returns nil if there is none. It takes the alternatives one by one, so that a sign which only makes a
// part optional is not blamed for the .* beside it, as in ^shop(-test|)$|.*.
func findStraySign(pattern string) *straySign {
	_, alternatives := alternativesOf(pattern)
	for _, alternative := range alternatives {
		sign := signIn(structureOf(alternative))
		isEmptyBesideOthers := len(alternatives) > 1 && onlyAnchors.MatchString(alternative)
		if isEmptyBesideOthers {
			sign = strayBar
		}
		if sign != nil && needsNoCharacter(alternative) {
			return sign
		}
	}
	return nil
}

func signIn(structure string) *straySign {
	structure = endOfWord.ReplaceAllString(structure, "-")
	takesAnyText := strings.Contains(structure, ".*") // Then a starred group beside it is not what makes it wide.
	switch {
	case strayBar.shape.MatchString(structure):
		return strayBar
	case strayStar.shape.MatchString(structure) && !takesAnyText:
		return strayStar
	default:
		return nil
	}
}

// strangersName has the usual separators, and no word that anybody writes in a pattern.
const strangersName = "qzqz-qzqz_qzqz.qzqz qzqz"

// needsNoCharacter is false for ^(test|)$, which takes the empty text only where that is the whole name.
func needsNoCharacter(pattern string) bool {
	compiled, err := regexp.Compile(pattern)
	return err == nil && compiled.MatchString("") && compiled.MatchString(strangersName)
}

// straySignWarnings need no project, unlike those about wildcards.
func (c *Config) straySignWarnings() (all []Warning) {
	warn := func(line int, pattern *regexp.Regexp, sign *straySign, effect string) {
		if sign != nil {
			text := fmt.Sprintf("line %d: %.60q %s, so it %s nearly every project: %s", line, pattern, sign.problem, effect, sign.fix)
			all = append(all, BroadPattern.Warning(text))
		}
	}
	if c.Discovery != nil {
		for _, filter := range c.Discovery.Exclude {
			warn(filter.Line, filter.Regexp, filter.Slip.stray, "excludes")
		}
	}
	for _, rule := range c.Rules {
		warn(rule.Line, rule.Name, rule.Slip.stray, "gives its policy to")
	}
	return all
}
