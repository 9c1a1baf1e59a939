"""The words with which exports mark the state and the kind of a row, as regular expressions."""

YES = r"(?i)^(-?1(\.0+)?|t(rue)?|y(es)?|x|ja|wahr|vrai|oui|s[ií]|verdadero|oos|out of stock)$"
NO = r"(?i)^(0(\.0+)?|f(alse)?|n(o|ein|on)?|falsch|faux|falso|-|null|none|nan?|n/a|in stock)$"
DATE = r"[1-9]\d*[-./]\d+[-./]\d"
# What ERPs and people write where there is no date.
NO_DATE = (
    r"(?i)^([0\W]+|n/?a|null|none|nat?|never|tb[acd]|unknown|false"
    r"|(0?1\W0?1\W)?(0001|1753|1900|9999)(\D.*)?|(31\W12|12\W31)\W9999|99991231|2958465)$"
)

CANCELLED = (
    r"(?i)^(\w+[ _-])?(cancel(l?ed)?|void(ed)?|storn\w*|abgebrochen|annul\w*|anulad\w*|rejected|deleted|failed)\b"
)
NOT = r"(?i)^(not|no|nicht|part\w*)[ _-]"
UNDONE = r"(?i)^(wc-|fully[ _-])?(refunded|returned)$"
UNCONFIRMED = r"(?i)^(wc-)?(checkout-)?(draft|(sales )?quot|estimate|blanket|angebot|entwurf|devis|presupuesto)"
# The states of an order that stands.
STANDING = (
    r"(?i)^(wc-)?(sales?( order)?|done|completed?|(un)?paid|(un)?(shipped|fulfilled)|delivered|posted|confirmed|closed"
    r"|open|invoiced|processing|sent|submitted|approved|authori[sz]ed|released|locked|overdue|pending|on[ -]hold"
    r"|(to|part\w*|not)[ _-].*|verkaufsauftrag|gebucht|bezahlt)$"
)

SALE = r"(?i)^(sales?|verkauf|vente|venta|verkoop|salg)(\b|_)"
# Documents that each record a sale of their own, unlike an order or a shipment beside its invoice.
BILLED = r"(?i)^((cash )?sales?|(sales |pos |out_)?invoice|sales receipt|accrec|rechnung|facture|factura)$"
RETURN = (
    r"(?i)(\b|_)(returns?|refunds?|credit.?(memo|note)|avoir)\b"
    r"|^rma$|accreccredit|gutschrift|retoure|rücksendung|rücklieferung"
)
# What allows a return before the goods come back, and before their credit.
RETURN_ALLOWED = r"(?i)\breturn[ _-](authori[sz]ation|auth|request|order)$|^rma$|^(retouren|rücksende)auftrag$"
OTHER = (
    r"(?i)purchase|transfer|adj(ust|mt)|output|consumption|reconciliation|stock.?(entry|take|count)|scrap|"
    r"write.?off|opening|^(item )?receipt$|goods.?receipt|^in(bound)?$|^in_|vendor|supplier|^bill$|^accpay|"
    r"einkauf|umlagerung|^[az][bu]gang|verbrauch|istmeldung|achat|compra"
)
# The place that a stock move goes to when it is a sale, and comes from when it is a return.
CUSTOMER = r"(?i)\b(customers?|kunden?|client[eis]{0,2}|klant(en)?|kunder)$|^(partner locations|partners)/customers\b"
SUPPLIER = r"(?i)\b(vendors?|suppliers?|lieferanten|fournisseurs?|proveedor(es)?|fornitori|leveranciers?)$"
# Odoo's transfers to and from customers, by their reference or their type of operation.
TRANSFER_OUT = r"/(OUT|POS)/|(?i:^outgoing$|deliver(y|ies)( orders)?$|pos orders$)"
TRANSFER_BACK = r"/RET/|(?i:\breturns$)"
NOT_MOVED = r"(?i)^(new|staging|waiting.*|confirmed|assigned|ready|(partially.)?available)$"
DISCONTINUED = (
    r"(?i)^(discontinued?|blocked|inactive|disabled|obsolete|archived|delisted|deleted|retired|eol|end.of.life"
    r"|phas(e|ed|ing).?out|do not (re)?(order|buy)|gesperrt|inaktiv|ausgelistet|auslauf\w*)\b"
)
# Only words that count pieces: "kg" beside "g" would change the number.
PIECES = r"(?i:pcs?|pieces?|ea|each|units?|stk|stück)\.?"
UNIT = (
    rf"(?i)^({PIECES}|nos|st|u|un|box(es)?|cases?|cartons?|ctn|packs?|pk|pallets?|dozens?|dz|pairs?|bags?|rolls?"
    r"|kgs?|g|lbs?|oz|ml|lit(re|er)s?)( of \d+| ?\d+)?$"
)

# What shows that a column called "type" holds kinds of transaction, and not of product.
TRANSACTION = (
    r"(?i)^(cash |sales |purchase )?(sales?|invoice|order|returns?|refund(ed)?|credit.?(memo|note)|void(ed)?"
    r"|cancel(l?ed)?|storno|(sales|purchase) receipt|acc(rec|pay)|in|out|rechnung|gutschrift|facture|avoir)$"
)
# What shows that a column of any name marks rows that are no sales.
NO_SALE = (
    r"(?i)^(returns?|refund(ed)?|credit.?(memo|note)|void(ed)?|cancel(l?ed)?|storno|quot(e|ation)|budget|forecast"
    r"|purchase order|.*/vendors)$"
)
