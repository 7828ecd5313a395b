package main

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// This file writes PromQL as a person would: broken into lines where it is long, with no more parentheses than it needs.

const lineWidth = 140

func fits(text string) bool {
	return len(text) <= lineWidth && !strings.Contains(text, "\n")
}

// call puts arguments in parentheses after a function or an aggregation, which may be empty.
func call(function, arguments string) string {
	if fits(function + arguments) {
		return function + "(" + arguments + ")"
	}
	return function + "(\n  " + strings.ReplaceAll(arguments, "\n", "\n  ") + "\n)"
}

var (
	innermost = regexp.MustCompile(`\([^()]*\)`)
	// precedence has the operators, the loosest first.
	precedence = []*regexp.Regexp{
		regexp.MustCompile(`\sor\s`), regexp.MustCompile(`\s(and|unless)\s`), regexp.MustCompile(`\s(==|[<>])\s`),
		regexp.MustCompile(`\s[+-]\s`), regexp.MustCompile(`\s\*\s`),
	}
)

// tightness is the precedence of the loosest operator outside parentheses.
func tightness(expression string) (level int) {
	for innermost.MatchString(expression) {
		expression = innermost.ReplaceAllString(expression, "")
	}
	for level < len(precedence) && !precedence[level].MatchString(expression) {
		level++
	}
	return level
}

// infix puts an operator between its operands.
func infix(operator string, operands ...string) string {
	level := tightness(" " + operator + " ")
	parts := slices.Clone(operands)
	for i, operand := range operands {
		own := tightness(operand)
		// Operators of one level bind to the left, so only the first operand can have one without parentheses.
		if own < level || (own == level && i > 0) {
			parts[i] = call("", operand)
		}
	}
	text := strings.Join(parts, " "+operator+" ")
	firstLine, _, _ := strings.Cut(text, "\n")
	isOr := level == 0 // Its operands are alternatives, and read best one below the other.
	opensOnOneLine := fits(parts[0]) && fits(firstLine)
	if fits(text) || (opensOnOneLine && !isOr) {
		return text
	}
	return strings.Join(parts, "\n"+operator+" ")
}

// series selects one of the exporter's families. It skips matchers that are empty.
func series(family string, matchers ...string) string {
	list := strings.Trim(strings.Join(matchers, ","), ",")
	if list == "" {
		return "codearts_repo_" + family
	}
	return "codearts_repo_" + family + "{" + list + "}"
}

// merged folds the exporter's replicas into one, so that nothing is counted twice.
func merged(labels, expression string) string {
	return call("max by ("+labels+") ", expression)
}

// oneEach is one series for each project, even while replicas disagree on the labels.
func oneEach(labels, expression string) string {
	return "topk by (project_id) (1, " + call("group by (project_id, "+labels+") ", expression) + ")"
}

// first takes, for each value of the key labels, the first choice that has it. With no key, that is the first with any result.
func first(key string, choices ...string) string {
	return infix("or on ("+key+")", choices...)
}

func union(parts ...string) string {
	return infix("or", parts...)
}

func and(key, expression, condition string) string {
	return infix("and on ("+key+")", expression, condition)
}

func unless(key, expression, condition string) string {
	return infix("unless on ("+key+")", expression, condition)
}

func times(factor, expression string) string {
	if tightness(expression) < len(precedence) {
		expression = call("", expression)
	}
	return factor + " * " + expression
}

// join gives each series of expression the labels of its partner in other, whose values must be 1.
func join(key, expression, labels, other string) string {
	return infix("* on ("+key+") group_left ("+labels+")", expression, other)
}

// relabel sets a label where the source label matches the pattern. A chain of them is not indented.
func relabel(expression, label, value, source, pattern string) string {
	arguments := fmt.Sprintf("%q, %q, %q, %q", label, value, source, pattern)
	switch {
	case fits(expression + arguments):
		return "label_replace(" + expression + ", " + arguments + ")"
	case strings.HasPrefix(expression, "label_replace("):
		return "label_replace(" + expression + ",\n  " + arguments + ")"
	default:
		return call("label_replace", expression+",\n"+arguments)
	}
}

func labelled(expression, label, value string) string {
	return relabel(expression, label, value, "", "")
}

// asLabel moves each value into a label, and leaves 1 in its place.
func asLabel(label, expression string) string {
	return call("count_values without () ", fmt.Sprintf("%q, %s", label, expression))
}
