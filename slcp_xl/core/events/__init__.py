"""Promotions and holidays: what they did in the past, and what to expect of them now.

marks, lessons   where events fall, and what is known of each kind
study            measuring a history's events, by way of baseline, effects and response
in_season        measuring those that no history had
lift             events as the simpler policies take them
"""
