"""A small export of work orders, from which the expected values are counted by hand."""

import io

import pandas as pd

import core

EXPORT = """Tag,Make,Raised,Type,Crew,Cause,Price,Text,Hours lost,Closed
P-1,"Acme, Inc",2023-01-10,CM,A,Wear,100,Seal leak,1.5,2023-01-12
P-1,"Acme, Inc",2023-03-05,PM,A,,20,Service,0,2023-03-05
P-1,"Acme, Inc",2023-07-01,CM,B,Dirt,900,Bearing noise,12,2023-07-20
P-2,"Acme, Inc",2023-02-01,CM,B,Wear,500,LEAK at seal,3,2023-02-02
P-2,"Acme, Inc",2023-11-15,PM,B,,30,Service,0,2023-11-15
CV-1,Bolt,2023-06-30,CM,A,Dirt,250,Belt torn,8,2023-07-02
CV-1,Bolt,2023-12-20,CM,,Wear,,Roller leak,0.5,2023-12-21
CV-2,Bolt,2023-09-09,CM,B,Wear,700,Belt torn,20,2023-09-30
"""
ROLES = {
    "Tag": "system", "Raised": "date", "Type": "event", "Cause": "mode", "Price": "cost",
    "Text": "description", **dict.fromkeys(("Make", "Crew", "Hours lost", "Closed"), "attribute"),
}  # fmt: skip
READING = {"roles": ROLES, "failure": "CM", "pm": "PM", "since": "2023-01-01", "until": "2023-12-31"}


def orders(**more):
    frame = pd.read_csv(io.StringIO(EXPORT), dtype=str, keep_default_na=False)
    return core.read(frame, windows="common", **READING, **more)
