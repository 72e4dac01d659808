"""The one write path: what a person, a terminal or a program does. Each takes an `Actor` first.

An action reads top to bottom: check, write, record. `@action` makes that one transaction, and then
reconciles every incident that it wrote to. It locks incidents and then units, in key order. It
returns a sentence that says what happened, or raises `Refused` and changes nothing.
"""
